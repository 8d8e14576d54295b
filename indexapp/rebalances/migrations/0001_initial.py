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
            name="Rebalance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("index_name", models.TextField()),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("reconstitution", "reconstitution"),
                            ("reweighting", "reweighting"),
                            ("review", "eligibility review"),
                            ("removal", "removal"),
                            ("special", "special rebalance"),
                        ]
                    ),
                ),
                ("reference_date", models.DateField()),
                ("price_date", models.DateField()),
                ("effective_date", models.DateField()),
                ("scheduled_date", models.DateField(help_text="The effective date before any exception moved it.")),
                ("rules", models.JSONField(default=list, help_text="The ids of the rules that run; all if empty.")),
                (
                    "reason",
                    models.TextField(blank=True, help_text="Why an event is off the schedule. Clients never see it."),
                ),
                (
                    "client_notice",
                    models.TextField(blank=True, help_text="What clients are told when it is published."),
                ),
                (
                    "status",
                    models.TextField(
                        choices=[
                            ("calculating", "Calculating"),
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("published", "Published"),
                            ("effective", "Effective"),
                            ("failed", "Failed"),
                            ("rejected", "Rejected"),
                            ("superseded", "Superseded"),
                        ],
                        default="calculating",
                    ),
                ),
                (
                    "status_before_calculation",
                    models.TextField(
                        choices=[
                            ("calculating", "Calculating"),
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("published", "Published"),
                            ("effective", "Effective"),
                            ("failed", "Failed"),
                            ("rejected", "Rejected"),
                            ("superseded", "Superseded"),
                        ],
                        default="draft",
                    ),
                ),
                ("ending", models.TextField(blank=True, help_text="Why it failed, was rejected or was superseded.")),
                (
                    "judgements",
                    models.JSONField(default=list, help_text="What its last calculation left to the committee."),
                ),
                ("round", models.PositiveIntegerField(default=1, help_text="Rises when approvals are voided.")),
                (
                    "checked_inputs",
                    models.TextField(blank=True, help_text="The inputs against which the result was last checked."),
                ),
                (
                    "check_finding",
                    models.TextField(blank=True, help_text="How those inputs would change the result, if at all."),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("published_at", models.DateTimeField(null=True)),
                (
                    "check_job",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"
                    ),
                ),
                (
                    "prepared_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "preparers",
                    models.ManyToManyField(
                        help_text="None of them may approve.", related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replaced_by",
                        to="rebalances.rebalance",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CommitteeException",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("keep_in", "Keep in"),
                            ("keep_out", "Keep out"),
                            ("relax", "Relax a parameter"),
                            ("move_date", "Move a date"),
                        ]
                    ),
                ),
                ("subject", models.TextField(help_text="A security id, a `RULE.PARAM` path, or the name of a date.")),
                ("value", models.JSONField(help_text="Text, or a list of texts.")),
                ("was", models.TextField(blank=True)),
                ("wording", models.TextField(help_text="What it does, without the reason. Clients are told this.")),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.TextField(
                        choices=[("preview", "Preview"), ("saved", "Saved"), ("withdrawn", "Withdrawn")],
                        default="preview",
                    ),
                ),
                (
                    "effect",
                    models.JSONField(help_text="What the preview found, and the inputs that it used.", null=True),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="exceptions",
                        to="rebalances.rebalance",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="comments", to="rebalances.rebalance"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Removal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField(db_index=True)),
                ("company_id", models.TextField()),
                ("effective_date", models.DateField()),
                (
                    "prices",
                    models.JSONField(default=dict, help_text="By security id, prices that replace the last close."),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="removals",
                        to="rebalances.rebalance",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("seconds", models.FloatField()),
                ("engine_version", models.TextField()),
                (
                    "definition",
                    models.TextField(help_text="Before anything was relaxed. JSON text keeps the order of its keys."),
                ),
                (
                    "event",
                    models.JSONField(help_text="Its kind, dates and rules, as an exception may have moved them."),
                ),
                ("import_ids", models.JSONField()),
                (
                    "earlier_run_ids",
                    models.JSONField(help_text="The published runs from which the current holdings follow."),
                ),
                (
                    "decisions",
                    models.JSONField(help_text="The committee's removals, and the securities it kept in or out."),
                ),
                ("relaxed", models.JSONField(help_text="The parameters that it set aside, by `RULE.PARAM`.")),
                (
                    "rests_on",
                    models.JSONField(
                        help_text="Index, rebalance, run and hash of each other index's result that it read."
                    ),
                ),
                ("inputs", models.TextField(help_text="A digest of everything above that can change the result.")),
                ("result_hash", models.CharField(max_length=64)),
                ("summary", models.JSONField()),
                ("lines", models.BinaryField()),
                ("verdicts", models.BinaryField()),
                ("measures", models.BinaryField()),
                (
                    "carried",
                    models.BinaryField(help_text="What the index's next event reads from this one, by company."),
                ),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="rebalances.rebalance"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="rebalance",
            name="run",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rebalances.run"
            ),
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("round", models.PositiveIntegerField()),
                ("result_hash", models.CharField(max_length=64)),
                ("comment", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "approver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="approvals", to="rebalances.rebalance"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("rebalance", "approver", "round"), name="one_signature_each")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="rebalance",
            index=models.Index(fields=["index_id", "effective_date"], name="rebalance_index_date"),
        ),
        migrations.AddConstraint(
            model_name="rebalance",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("status__in", ["published", "effective"]), models.Q(("kind", "removal"), _negated=True)
                ),
                fields=("index_id", "effective_date"),
                name="one_standing_rebalance_a_day",
            ),
        ),
        append_only("rebalances_run"),
        append_only("rebalances_approval"),
        append_only("rebalances_removal"),
        append_only("rebalances_comment"),
    ]
