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
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("warnings", models.JSONField(default=list)),
                (
                    "intraday",
                    models.BooleanField(
                        default=False, help_text="Only option quotes and rates, which no equity index reads."
                    ),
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
                    "job",
                    models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ImportFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("dataset", models.TextField(db_index=True)),
                ("rows", models.PositiveIntegerField()),
                ("first_date", models.DateField(null=True)),
                ("last_date", models.DateField(null=True)),
                (
                    "data_import",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="files", to="marketdata.import"
                    ),
                ),
                (
                    "upload",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="marketdata.upload"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="GssStatus",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("status", models.TextField(blank=True)),
                ("gc_percentile", models.FloatField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FxRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("currency", models.TextField()),
                ("per_usd", models.FloatField()),
                ("fixing", models.TextField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Fundamentals",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("security_id", models.TextField()),
                ("eps", models.FloatField(null=True)),
                ("eps_prior", models.FloatField(null=True)),
                ("bvps", models.FloatField(null=True)),
                ("sps", models.FloatField(null=True)),
                ("noa", models.FloatField(null=True)),
                ("noa_prior", models.FloatField(null=True)),
                ("total_debt", models.FloatField(null=True)),
                ("ffo", models.FloatField(null=True)),
                ("ffo_prior", models.FloatField(null=True)),
                ("international_sales_pct", models.FloatField(null=True)),
                ("growth_score", models.FloatField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="EsgScore",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("score", models.FloatField(null=True)),
                ("provider", models.TextField(blank=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Designation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("name", models.TextField()),
                ("value", models.TextField(blank=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CountryClass",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("country", models.TextField()),
                ("market", models.TextField()),
                ("region", models.TextField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CorporateAction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("ex_date", models.DateField()),
                ("security_id", models.TextField()),
                ("type", models.TextField()),
                ("amount", models.FloatField(null=True)),
                ("ratio", models.FloatField(null=True)),
                ("price", models.FloatField(null=True)),
                ("new_security_id", models.TextField(blank=True)),
                ("announced", models.DateField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CompanyMeasure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("name", models.TextField()),
                ("value", models.FloatField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Carbon",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("carbon_to_revenue", models.FloatField(null=True)),
                ("renewable_generation_pct", models.FloatField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="BenchmarkLevel",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("universe", models.TextField()),
                ("return_type", models.TextField()),
                ("currency", models.TextField()),
                ("level", models.FloatField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InterestRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("expiry", models.TextField()),
                ("rate_pct", models.FloatField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Involvement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("category", models.TextField()),
                ("revenue_pct", models.FloatField(null=True)),
                ("ownership_pct", models.FloatField(null=True)),
                ("provider", models.TextField(blank=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("universe", models.TextField()),
                ("security_id", models.TextField()),
                ("factor", models.FloatField()),
                ("announced", models.DateField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OptionQuoteBlock",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateField(db_index=True)),
                ("content", models.BinaryField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PriceBlock",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateField(db_index=True)),
                ("content", models.BinaryField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RbicsRevenue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("company_id", models.TextField()),
                ("code", models.TextField()),
                ("revenue_pct", models.FloatField()),
                ("focus", models.BooleanField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Security",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("security_id", models.TextField(db_index=True)),
                ("company_id", models.TextField()),
                ("name", models.TextField()),
                ("ticker", models.TextField()),
                ("currency", models.TextField()),
                ("domicile", models.TextField()),
                ("listing_country", models.TextField()),
                ("exchange", models.TextField()),
                ("gics", models.TextField()),
                ("date", models.DateField(null=True)),
                ("isin", models.TextField(blank=True)),
                ("cusip", models.TextField(blank=True)),
                ("sedol", models.TextField(blank=True)),
                ("type", models.TextField()),
                ("designated", models.BooleanField(null=True)),
                ("underlying_id", models.TextField(blank=True)),
                ("receipt_ratio", models.FloatField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ShareCount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("security_id", models.TextField()),
                ("shares", models.FloatField()),
                ("iwf", models.FloatField()),
                ("announced", models.DateField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="WithholdingRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("country", models.TextField()),
                ("rate_pct", models.FloatField()),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        append_only("marketdata_import"),
        append_only("marketdata_importfile"),
        append_only("marketdata_security"),
        append_only("marketdata_priceblock"),
        append_only("marketdata_sharecount"),
        append_only("marketdata_corporateaction"),
        append_only("marketdata_membership"),
        append_only("marketdata_fundamentals"),
        append_only("marketdata_esgscore"),
        append_only("marketdata_involvement"),
        append_only("marketdata_gssstatus"),
        append_only("marketdata_rbicsrevenue"),
        append_only("marketdata_carbon"),
        append_only("marketdata_designation"),
        append_only("marketdata_companymeasure"),
        append_only("marketdata_benchmarklevel"),
        append_only("marketdata_fxrate"),
        append_only("marketdata_withholdingrate"),
        append_only("marketdata_countryclass"),
        append_only("marketdata_interestrate"),
        append_only("marketdata_optionquoteblock"),
    ]
