import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0002_append_only_audit"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Backtest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField(db_index=True)),
                ("first", models.DateField(help_text="Empty for as early as the data allows.", null=True)),
                ("last", models.DateField()),
                (
                    "backward_assumption",
                    models.BooleanField(default=True, help_text="Where the methodology provides for it."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "job",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LiveIndex",
            fields=[
                ("index_id", models.TextField(primary_key=True, serialize=False)),
                ("checked_at", models.DateTimeField(null=True)),
                ("checked_inputs", models.TextField(blank=True)),
                ("last_day", models.DateField(null=True)),
                (
                    "stopped_on",
                    models.DateField(
                        help_text="The first day that is not published, if something stops it.", null=True
                    ),
                ),
                ("stop_reason", models.TextField(blank=True)),
                (
                    "can_release",
                    models.BooleanField(default=False, help_text="A failed check, as opposed to impossible data."),
                ),
                ("warnings", models.JSONField(default=list)),
                (
                    "required_removals",
                    models.JSONField(default=list, help_text="Constituents that its rules remove between rebalances."),
                ),
                ("events", models.JSONField(default=list)),
                ("parent", models.BinaryField(null=True)),
                ("composition", models.BinaryField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="BacktestResult",
            fields=[
                (
                    "backtest",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="result",
                        serialize=False,
                        to="indices.backtest",
                    ),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("engine_version", models.TextField()),
                ("definition", models.TextField(help_text="As JSON text.")),
                ("import_ids", models.JSONField()),
                ("events", models.JSONField(help_text="Each rebalance's dates, counts, turnover and result hash.")),
                ("notes", models.JSONField(help_text="Warnings, and what the back-test assumed.")),
                ("baskets", models.BinaryField()),
                ("levels", models.BinaryField()),
                ("divisor_log", models.BinaryField()),
                ("parent", models.BinaryField()),
                ("composition", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="DailyClose",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("date", models.DateField()),
                ("revision", models.PositiveIntegerField()),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("levels", models.JSONField(help_text="By currency: pr, tr, ntr and divisor.")),
                ("changes", models.JSONField(help_text="The divisor log of that day's open.")),
                ("last_import_id", models.PositiveIntegerField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("index_id", "date", "revision"), name="one_close_a_revision")
                ],
            },
        ),
        migrations.CreateModel(
            name="Holdings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("date", models.DateField()),
                ("revision", models.PositiveIntegerField()),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("at", models.TextField(help_text="`close`, or `open` for the next business day's open.")),
                ("content", models.BinaryField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("index_id", "at", "date", "revision"), name="one_holdings_a_revision"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="BacktestHoldings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("at", models.TextField()),
                ("content", models.BinaryField()),
                (
                    "backtest",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="indices.backtest"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("backtest", "date", "at"), name="one_backtest_holdings")
                ],
            },
        ),
        append_only("indices_backtestresult"),
        append_only("indices_backtestholdings"),
        append_only("indices_dailyclose"),
        append_only("indices_holdings"),
    ]
