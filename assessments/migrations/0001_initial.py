import uuid

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import assessments.attachments.models
import assessments.evaluations.models
import assessments.imports.models
import assessments.plans.models
import assessments.workplaces.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("jobs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ChangeCount",
            fields=[
                (
                    "organisation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="accounts.organisation",
                    ),
                ),
                ("count", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "title",
                    models.CharField(
                        blank=True,
                        help_text="Otherwise the workplace's name is used.",
                        max_length=200,
                        verbose_name="title",
                    ),
                ),
                (
                    "regime",
                    models.CharField(
                        max_length=60,
                        validators=[assessments.evaluations.models.known_regime],
                        verbose_name="limits to apply",
                    ),
                ),
                (
                    "uncertainty_policy",
                    models.CharField(
                        choices=[
                            ("additive", "Add the uncertainty to each reading (the cautious choice)"),
                            ("shared_risk", "Compare readings as measured, and note close calls"),
                        ],
                        default="additive",
                        max_length=20,
                        verbose_name="measurement uncertainty",
                    ),
                ),
                ("assessor", models.CharField(blank=True, max_length=200, verbose_name="assessor")),
                (
                    "competence",
                    models.TextField(
                        blank=True,
                        help_text="Role, training and experience.",
                        max_length=5000,
                        verbose_name="the assessor's competence",
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[
                            ("full", "Full assessment"),
                            ("not_needed", "Short: a reasoned statement that no detailed assessment is needed"),
                            ("public", "Short: open to the public, and already evaluated against the public levels"),
                        ],
                        default="full",
                        max_length=20,
                        verbose_name="kind of assessment",
                    ),
                ),
                (
                    "route_reason",
                    models.TextField(blank=True, max_length=5000, verbose_name="why this short route is enough"),
                ),
                (
                    "consultation",
                    models.TextField(
                        blank=True,
                        help_text="Which workers or representatives, and when.",
                        max_length=5000,
                        verbose_name="consultation of workers",
                    ),
                ),
                (
                    "explosives_nearby",
                    models.BooleanField(
                        default=False,
                        verbose_name="Work is done close to detonators, explosives or flammable atmospheres",
                    ),
                ),
                (
                    "review_on",
                    models.DateField(
                        default=assessments.evaluations.models.in_a_year,
                        help_text="No law fixes the interval. A year is usual.",
                        verbose_name="review by",
                    ),
                ),
                (
                    "derogation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("mri", "MRI for patients"),
                            ("military", "Military systems"),
                            ("exemption", "A time-limited exemption"),
                        ],
                        max_length=20,
                        verbose_name="derogation",
                    ),
                ),
                ("derogation_reference", models.CharField(blank=True, max_length=200, verbose_name="its reference")),
                ("derogation_ends_on", models.DateField(blank=True, null=True, verbose_name="it expires on")),
                ("answers", models.JSONField(blank=True, default=dict, editable=False)),
                ("is_signed", models.BooleanField(default=False, editable=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "assessment",
                "verbose_name_plural": "assessments",
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Action",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("description", models.TextField(max_length=2000, verbose_name="what is to be done")),
                (
                    "measure",
                    models.CharField(
                        choices=[
                            ("methods", "Other working methods"),
                            ("equipment", "Equipment with weaker fields"),
                            ("technical", "Interlocks, shielding and other technical measures"),
                            ("access", "Signs, markings, barriers and access"),
                            ("discharges", "Managing spark discharges and contact currents"),
                            ("maintenance", "Maintenance"),
                            ("layout", "Design and layout"),
                            ("duration", "Limiting duration and intensity"),
                            ("protective", "Personal protective equipment"),
                            ("assessment", "Completing the assessment"),
                            ("information", "Information and training"),
                        ],
                        max_length=20,
                        verbose_name="kind of measure",
                    ),
                ),
                ("owner", models.CharField(blank=True, max_length=200, verbose_name="who does it")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due by")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("in_progress", "In progress"),
                            ("done", "Done"),
                            ("set_aside", "Set aside"),
                        ],
                        default="planned",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("evidence", models.TextField(blank=True, max_length=5000, verbose_name="evidence that it is done")),
                ("reason", models.TextField(blank=True, max_length=2000, verbose_name="why it is set aside")),
                ("suggestion", models.CharField(blank=True, editable=False, max_length=60)),
                ("finding", models.CharField(blank=True, editable=False, max_length=300)),
                ("verification", models.JSONField(blank=True, default=list, editable=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="actions", to="assessments.assessment"
                    ),
                ),
            ],
            options={
                "verbose_name": "action",
                "verbose_name_plural": "actions",
                "ordering": [models.OrderBy(models.F("due_on"), nulls_last=True), "created_at"],
            },
        ),
        migrations.CreateModel(
            name="Declaration",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("active_implant", "Active implant (pacemaker, defibrillator, nerve stimulator)"),
                            ("body_worn_device", "Body-worn medical device (insulin pump, glucose monitor)"),
                            ("passive_implant", "Passive implant (artificial joint, plate, stent)"),
                            ("pregnant", "Pregnancy"),
                            ("other", "Other particular risk"),
                        ],
                        max_length=20,
                        verbose_name="what was declared",
                    ),
                ),
                ("declared_on", models.DateField(default=django.utils.timezone.localdate, verbose_name="declared on")),
                ("ends_on", models.DateField(blank=True, null=True, verbose_name="applies until")),
                (
                    "details",
                    models.TextField(
                        blank=True, help_text="Only what the assessment needs.", max_length=5000, verbose_name="details"
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "declaration",
                "verbose_name_plural": "declarations",
                "ordering": ["-declared_on", "created_at"],
            },
        ),
        migrations.CreateModel(
            name="Equipment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="kind of equipment, and how it is used")),
                (
                    "screening",
                    models.CharField(
                        choices=[
                            ("no_group", "Nobody"),
                            ("active_implants", "Workers with active implants only"),
                            ("particular_risk", "All workers at particular risk"),
                            ("all_workers", "All workers"),
                        ],
                        max_length=20,
                        verbose_name="who needs a specific assessment",
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        help_text="Like the maker's declaration or an earlier survey.",
                        max_length=200,
                        verbose_name="on what basis",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "list entry",
                "verbose_name_plural": "your own equipment",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="FloorPlan",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(default="Floor plan", max_length=200, verbose_name="name")),
                ("file", models.FileField(editable=False, max_length=200, upload_to=assessments.plans.models._path)),
                ("content_type", models.CharField(editable=False, max_length=40)),
                ("sha256", models.CharField(editable=False, max_length=64)),
                ("aspect", models.FloatField(editable=False)),
                ("width_m", models.FloatField(blank=True, editable=False, null=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "floor plan",
                "verbose_name_plural": "floor plans",
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAction",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("description", models.TextField(max_length=2000, verbose_name="what is to be done")),
                (
                    "measure",
                    models.CharField(
                        choices=[
                            ("methods", "Other working methods"),
                            ("equipment", "Equipment with weaker fields"),
                            ("technical", "Interlocks, shielding and other technical measures"),
                            ("access", "Signs, markings, barriers and access"),
                            ("discharges", "Managing spark discharges and contact currents"),
                            ("maintenance", "Maintenance"),
                            ("layout", "Design and layout"),
                            ("duration", "Limiting duration and intensity"),
                            ("protective", "Personal protective equipment"),
                            ("assessment", "Completing the assessment"),
                            ("information", "Information and training"),
                        ],
                        max_length=20,
                        verbose_name="kind of measure",
                    ),
                ),
                ("owner", models.CharField(blank=True, max_length=200, verbose_name="who does it")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due by")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("in_progress", "In progress"),
                            ("done", "Done"),
                            ("set_aside", "Set aside"),
                        ],
                        default="planned",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("evidence", models.TextField(blank=True, max_length=5000, verbose_name="evidence that it is done")),
                ("reason", models.TextField(blank=True, max_length=2000, verbose_name="why it is set aside")),
                ("suggestion", models.CharField(blank=True, editable=False, max_length=60)),
                ("finding", models.CharField(blank=True, editable=False, max_length=300)),
                ("verification", models.JSONField(blank=True, default=list, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.assessment",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical action",
                "verbose_name_plural": "historical actions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalEquipment",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="kind of equipment, and how it is used")),
                (
                    "screening",
                    models.CharField(
                        choices=[
                            ("no_group", "Nobody"),
                            ("active_implants", "Workers with active implants only"),
                            ("particular_risk", "All workers at particular risk"),
                            ("all_workers", "All workers"),
                        ],
                        max_length=20,
                        verbose_name="who needs a specific assessment",
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        help_text="Like the maker's declaration or an earlier survey.",
                        max_length=200,
                        verbose_name="on what basis",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical list entry",
                "verbose_name_plural": "historical your own equipment",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalInstrument",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="meter and probe")),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "quantity",
                    models.CharField(
                        choices=[
                            ("B", "Magnetic flux density"),
                            ("E", "Electric field"),
                            ("S", "Power density"),
                            ("contact_current", "Contact current"),
                            ("limb_current", "Limb current"),
                        ],
                        max_length=20,
                        verbose_name="it measures",
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        help_text="Like 5 Hz. 0 is static.", max_length=40, verbose_name="lowest frequency"
                    ),
                ),
                (
                    "frequency_max",
                    models.CharField(help_text="Like 400 kHz.", max_length=40, verbose_name="highest frequency"),
                ),
                (
                    "highest_value",
                    models.CharField(
                        blank=True, help_text="With its unit, like 80 mT.", max_length=40, verbose_name="highest value"
                    ),
                ),
                (
                    "uncertainty",
                    models.CharField(
                        blank=True,
                        help_text="Expanded (95 %), like 25% or 2 dB.",
                        max_length=30,
                        verbose_name="uncertainty",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical instrument",
                "verbose_name_plural": "historical instruments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMappingProfile",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("headers", models.JSONField(default=list, editable=False)),
                ("options", models.JSONField(default=dict, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical saved mapping",
                "verbose_name_plural": "historical saved mappings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSurvey",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "date",
                    models.DateField(
                        help_text="A reading replaces the same reading from an earlier date.", verbose_name="date"
                    ),
                ),
                ("surveyor", models.CharField(blank=True, max_length=200, verbose_name="surveyor")),
                ("notes", models.TextField(blank=True, max_length=5000, verbose_name="method and conditions")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical survey",
                "verbose_name_plural": "historical surveys",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTraining",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="date")),
                ("trainer", models.CharField(max_length=200, verbose_name="given by")),
                ("content", models.TextField(max_length=5000, verbose_name="what was covered")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical training session",
                "verbose_name_plural": "historical training",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorker",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name or badge number")),
                ("job_title", models.CharField(blank=True, max_length=200, verbose_name="job")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical worker",
                "verbose_name_plural": "historical workers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorkplace",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "name",
                    models.CharField(
                        help_text="A room, hall or area, like “Welding shop”.", max_length=200, verbose_name="name"
                    ),
                ),
                ("site", models.CharField(blank=True, max_length=200, verbose_name="site or address")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="the work done here")),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        verbose_name="whom workers tell about a symptom, an implant or a pregnancy",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical workplace",
                "verbose_name_plural": "historical workplaces",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalZone",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("corners", models.JSONField(blank=True, default=list)),
                ("signs", models.JSONField(blank=True, default=list)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.floorplan",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical zone",
                "verbose_name_plural": "historical zones",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="meter and probe")),
                ("serial_number", models.CharField(blank=True, max_length=100, verbose_name="serial number")),
                (
                    "quantity",
                    models.CharField(
                        choices=[
                            ("B", "Magnetic flux density"),
                            ("E", "Electric field"),
                            ("S", "Power density"),
                            ("contact_current", "Contact current"),
                            ("limb_current", "Limb current"),
                        ],
                        max_length=20,
                        verbose_name="it measures",
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        help_text="Like 5 Hz. 0 is static.", max_length=40, verbose_name="lowest frequency"
                    ),
                ),
                (
                    "frequency_max",
                    models.CharField(help_text="Like 400 kHz.", max_length=40, verbose_name="highest frequency"),
                ),
                (
                    "highest_value",
                    models.CharField(
                        blank=True, help_text="With its unit, like 80 mT.", max_length=40, verbose_name="highest value"
                    ),
                ),
                (
                    "uncertainty",
                    models.CharField(
                        blank=True,
                        help_text="Expanded (95 %), like 25% or 2 dB.",
                        max_length=30,
                        verbose_name="uncertainty",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "verbose_name_plural": "instruments",
                "ordering": ["name", "created_at"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCalibration",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(verbose_name="calibrated on")),
                ("valid_until", models.DateField(verbose_name="valid until")),
                (
                    "certificate",
                    models.CharField(blank=True, max_length=200, verbose_name="laboratory and certificate number"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.instrument",
                        verbose_name="instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical calibration",
                "verbose_name_plural": "historical calibrations",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(verbose_name="calibrated on")),
                ("valid_until", models.DateField(verbose_name="valid until")),
                (
                    "certificate",
                    models.CharField(blank=True, max_length=200, verbose_name="laboratory and certificate number"),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="assessments.instrument",
                        verbose_name="instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "calibration",
                "verbose_name_plural": "calibrations",
                "ordering": ["-date"],
            },
        ),
        migrations.CreateModel(
            name="MappingProfile",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("headers", models.JSONField(default=list, editable=False)),
                ("options", models.JSONField(default=dict, editable=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "saved mapping",
                "verbose_name_plural": "saved mappings",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name_key", models.CharField(blank=True, editable=False, max_length=600)),
                (
                    "name",
                    models.CharField(
                        help_text="A position and an operating state, like “Press 3, operator, welding”.",
                        max_length=200,
                        verbose_name="name",
                    ),
                ),
                (
                    "description",
                    models.TextField(blank=True, max_length=5000, verbose_name="where exactly, and who works there"),
                ),
                ("position", models.JSONField(blank=True, editable=False, null=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "point",
                "verbose_name_plural": "points",
                "ordering": ["name_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="IndividualAssessment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "device",
                    models.CharField(
                        blank=True,
                        help_text="Maker and model, if known.",
                        max_length=200,
                        verbose_name="device or condition",
                    ),
                ),
                ("limits", models.JSONField(blank=True, default=list)),
                (
                    "limits_from",
                    models.CharField(
                        blank=True,
                        help_text="The device's maker or a physician, with the date.",
                        max_length=200,
                        verbose_name="who gave these limits",
                    ),
                ),
                ("measures", models.TextField(max_length=5000, verbose_name="measures agreed with the worker")),
                ("assessor", models.CharField(max_length=200, verbose_name="assessor")),
                ("review_on", models.DateField(verbose_name="review by")),
                ("ends_on", models.DateField(blank=True, null=True, verbose_name="applies until")),
                (
                    "declaration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="individual_assessments",
                        to="assessments.declaration",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "barred_points",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Whatever the readings say.",
                        related_name="+",
                        to="assessments.point",
                        verbose_name="also keep away from",
                    ),
                ),
            ],
            options={
                "verbose_name": "individual assessment",
                "verbose_name_plural": "individual assessments",
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAction_points",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "action",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.action",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="assessments.historicalaction",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.point",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAction_points",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="action",
            name="points",
            field=models.ManyToManyField(
                blank=True, related_name="actions", to="assessments.point", verbose_name="points concerned"
            ),
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField()),
                ("snapshot", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
                ("previous_sha256", models.CharField(blank=True, max_length=64)),
                ("status", models.CharField(max_length=20)),
                ("signer", models.CharField(max_length=200)),
                ("signed_at", models.DateTimeField()),
                ("review_on", models.DateField()),
                ("version", models.BigIntegerField()),
                ("law_digest", models.CharField(max_length=64)),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="assessments.assessment",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalAssessment",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "title",
                    models.CharField(
                        blank=True,
                        help_text="Otherwise the workplace's name is used.",
                        max_length=200,
                        verbose_name="title",
                    ),
                ),
                (
                    "regime",
                    models.CharField(
                        max_length=60,
                        validators=[assessments.evaluations.models.known_regime],
                        verbose_name="limits to apply",
                    ),
                ),
                (
                    "uncertainty_policy",
                    models.CharField(
                        choices=[
                            ("additive", "Add the uncertainty to each reading (the cautious choice)"),
                            ("shared_risk", "Compare readings as measured, and note close calls"),
                        ],
                        default="additive",
                        max_length=20,
                        verbose_name="measurement uncertainty",
                    ),
                ),
                ("assessor", models.CharField(blank=True, max_length=200, verbose_name="assessor")),
                (
                    "competence",
                    models.TextField(
                        blank=True,
                        help_text="Role, training and experience.",
                        max_length=5000,
                        verbose_name="the assessor's competence",
                    ),
                ),
                (
                    "route",
                    models.CharField(
                        choices=[
                            ("full", "Full assessment"),
                            ("not_needed", "Short: a reasoned statement that no detailed assessment is needed"),
                            ("public", "Short: open to the public, and already evaluated against the public levels"),
                        ],
                        default="full",
                        max_length=20,
                        verbose_name="kind of assessment",
                    ),
                ),
                (
                    "route_reason",
                    models.TextField(blank=True, max_length=5000, verbose_name="why this short route is enough"),
                ),
                (
                    "consultation",
                    models.TextField(
                        blank=True,
                        help_text="Which workers or representatives, and when.",
                        max_length=5000,
                        verbose_name="consultation of workers",
                    ),
                ),
                (
                    "explosives_nearby",
                    models.BooleanField(
                        default=False,
                        verbose_name="Work is done close to detonators, explosives or flammable atmospheres",
                    ),
                ),
                (
                    "review_on",
                    models.DateField(
                        default=assessments.evaluations.models.in_a_year,
                        help_text="No law fixes the interval. A year is usual.",
                        verbose_name="review by",
                    ),
                ),
                (
                    "derogation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("mri", "MRI for patients"),
                            ("military", "Military systems"),
                            ("exemption", "A time-limited exemption"),
                        ],
                        max_length=20,
                        verbose_name="derogation",
                    ),
                ),
                ("derogation_reference", models.CharField(blank=True, max_length=200, verbose_name="its reference")),
                ("derogation_ends_on", models.DateField(blank=True, null=True, verbose_name="it expires on")),
                ("answers", models.JSONField(blank=True, default=dict, editable=False)),
                ("is_signed", models.BooleanField(default=False, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "latest_revision",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical assessment",
                "verbose_name_plural": "historical assessments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="assessment",
            name="latest_revision",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.revision",
            ),
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name_key", models.CharField(blank=True, editable=False, max_length=600)),
                (
                    "name",
                    models.CharField(
                        help_text="Readings refer to the source by this name.", max_length=200, verbose_name="name"
                    ),
                ),
                ("maker", models.CharField(blank=True, max_length=200, verbose_name="maker")),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="model")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="how it is used")),
                (
                    "screening",
                    models.CharField(
                        choices=[
                            ("unscreened", "Not screened yet"),
                            ("no_group", "Nobody"),
                            ("active_implants", "Workers with active implants only"),
                            ("particular_risk", "All workers at particular risk"),
                            ("all_workers", "All workers"),
                        ],
                        default="unscreened",
                        help_text="Until a source has readings, these workers count as not assessed.",
                        max_length=20,
                        verbose_name="who needs a specific assessment",
                    ),
                ),
                ("equipment", models.CharField(blank=True, max_length=200, verbose_name="kind of equipment")),
                (
                    "frequencies",
                    models.CharField(
                        blank=True, help_text="Like 50 Hz, or 27.12 MHz.", max_length=200, verbose_name="frequencies"
                    ),
                ),
                (
                    "maker_data",
                    models.TextField(blank=True, max_length=5000, verbose_name="the maker's data on fields"),
                ),
                (
                    "distance_workers_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assessments.workplaces.models.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="the maker's safety distance for workers, in m",
                    ),
                ),
                (
                    "distance_risk_groups_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assessments.workplaces.models.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="the maker's safety distance for workers at particular risk, in m",
                    ),
                ),
                (
                    "static_field_mt",
                    models.FloatField(
                        blank=True,
                        help_text="Only for magnets and direct current. At 100 mT or less, flying objects are not a risk.",
                        null=True,
                        validators=[assessments.workplaces.models.finite, django.core.validators.MinValueValidator(0)],
                        verbose_name="strongest static field, in mT",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "source",
                "verbose_name_plural": "sources",
                "ordering": ["name_key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalDistance",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "model",
                    models.CharField(
                        choices=[
                            ("series", "Readings at known distances"),
                            ("far_field", "Antenna, far field"),
                            ("line_current", "Straight conductor"),
                            ("conductor_pair", "Go-and-return pair"),
                            ("three_phase", "Three-phase busbars"),
                            ("loop", "Loop or coil, on its axis"),
                        ],
                        max_length=20,
                    ),
                ),
                ("inputs", models.JSONField(blank=True, default=dict)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.source",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical safe distance",
                "verbose_name_plural": "historical safe distances",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Distance",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "model",
                    models.CharField(
                        choices=[
                            ("series", "Readings at known distances"),
                            ("far_field", "Antenna, far field"),
                            ("line_current", "Straight conductor"),
                            ("conductor_pair", "Go-and-return pair"),
                            ("three_phase", "Three-phase busbars"),
                            ("loop", "Loop or coil, on its axis"),
                        ],
                        max_length=20,
                    ),
                ),
                ("inputs", models.JSONField(blank=True, default=dict)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="distances", to="assessments.source"
                    ),
                ),
            ],
            options={
                "verbose_name": "safe distance",
                "verbose_name_plural": "safe distances",
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="Survey",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "date",
                    models.DateField(
                        help_text="A reading replaces the same reading from an earlier date.", verbose_name="date"
                    ),
                ),
                ("surveyor", models.CharField(blank=True, max_length=200, verbose_name="surveyor")),
                ("notes", models.TextField(blank=True, max_length=5000, verbose_name="method and conditions")),
                ("request_digest", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "instruments",
                    models.ManyToManyField(
                        blank=True,
                        help_text="A reading with no uncertainty of its own takes its instrument's.",
                        related_name="surveys",
                        to="assessments.instrument",
                        verbose_name="instruments",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "survey",
                "verbose_name_plural": "surveys",
                "ordering": ["-date", "-created_at"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalSurvey_instruments",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="assessments.historicalsurvey",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.instrument",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.survey",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalSurvey_instruments",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAttachment",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("caption", models.CharField(blank=True, max_length=200, verbose_name="what it shows")),
                ("name", models.CharField(editable=False, max_length=255)),
                ("file", models.TextField(editable=False, max_length=200)),
                ("content_type", models.CharField(editable=False, max_length=40)),
                ("size", models.BigIntegerField(editable=False)),
                ("sha256", models.CharField(editable=False, max_length=64)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "action",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.action",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.instrument",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.source",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.survey",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical attachment",
                "verbose_name_plural": "historical attachments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAssessment_surveys",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "assessment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.assessment",
                    ),
                ),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="assessments.historicalassessment",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.survey",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalAssessment_surveys",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="historicalaction",
            name="verified_by",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="assessments.survey",
            ),
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.UUIDField()),
                ("digest", models.CharField(max_length=64)),
                (
                    "survey",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="assessments.survey"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("caption", models.CharField(blank=True, max_length=200, verbose_name="what it shows")),
                ("name", models.CharField(editable=False, max_length=255)),
                (
                    "file",
                    models.FileField(editable=False, max_length=200, upload_to=assessments.attachments.models._path),
                ),
                ("content_type", models.CharField(editable=False, max_length=40)),
                ("size", models.BigIntegerField(editable=False)),
                ("sha256", models.CharField(editable=False, max_length=64)),
                (
                    "action",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="assessments.action",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="assessments.instrument",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="assessments.source",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="assessments.survey",
                    ),
                ),
            ],
            options={
                "verbose_name": "attachment",
                "verbose_name_plural": "attachments",
                "ordering": ["created_at"],
            },
        ),
        migrations.AddField(
            model_name="assessment",
            name="surveys",
            field=models.ManyToManyField(
                blank=True,
                help_text="With none chosen, every survey of the workplace counts, later ones too.",
                related_name="assessments",
                to="assessments.survey",
                verbose_name="use only these surveys",
            ),
        ),
        migrations.AddField(
            model_name="action",
            name="verified_by",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.survey",
            ),
        ),
        migrations.CreateModel(
            name="SurveyFile",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=255)),
                ("file", models.FileField(max_length=200, upload_to="")),
                ("size", models.BigIntegerField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("format", models.CharField(max_length=100)),
                ("options", models.JSONField(default=dict)),
                ("notes", models.JSONField(default=list)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "survey",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="files", to="assessments.survey"
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("position", models.PositiveIntegerField()),
                ("quantity", models.CharField(max_length=20)),
                (
                    "body_part",
                    models.CharField(
                        choices=[("whole_body", "whole_body"), ("head", "head"), ("trunk", "trunk"), ("limb", "limb")],
                        max_length=10,
                    ),
                ),
                ("uncertainty", models.CharField(blank=True, max_length=30)),
                ("near_body", models.BooleanField()),
                ("overload", models.BooleanField()),
                ("archived_at", models.DateTimeField(null=True)),
                ("value", models.CharField(max_length=64)),
                ("unit", models.CharField(max_length=12)),
                ("value_si", models.FloatField()),
                ("frequency", models.FloatField(null=True)),
                ("frequency_max", models.FloatField(null=True)),
                ("detector", models.CharField(choices=[("rms", "rms"), ("peak", "peak")], max_length=4)),
                ("duty", models.FloatField()),
                ("below_detection", models.BooleanField()),
                ("meter_check", models.CharField(blank=True, max_length=20)),
                ("meter_regime", models.CharField(blank=True, max_length=60)),
                ("bin_weight", models.FloatField()),
                ("calculation", models.TextField(db_default="")),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.point"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.source",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.survey"
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.surveyfile",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Marker",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "x",
                    models.FloatField(
                        validators=[assessments.workplaces.models.finite], verbose_name="metres from the left edge"
                    ),
                ),
                (
                    "y",
                    models.FloatField(
                        validators=[assessments.workplaces.models.finite], verbose_name="metres from the bottom edge"
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.floorplan",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.source",
                    ),
                ),
                (
                    "field_map",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.surveyfile",
                    ),
                ),
            ],
            options={
                "verbose_name": "position",
                "verbose_name_plural": "positions",
                "ordering": ["created_at"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Log",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("position", models.PositiveIntegerField()),
                ("quantity", models.CharField(max_length=20)),
                (
                    "body_part",
                    models.CharField(
                        choices=[("whole_body", "whole_body"), ("head", "head"), ("trunk", "trunk"), ("limb", "limb")],
                        max_length=10,
                    ),
                ),
                ("uncertainty", models.CharField(blank=True, max_length=30)),
                ("near_body", models.BooleanField()),
                ("overload", models.BooleanField()),
                ("archived_at", models.DateTimeField(null=True)),
                ("value", models.CharField(max_length=64)),
                ("unit", models.CharField(max_length=12)),
                ("value_si", models.FloatField()),
                ("frequency", models.FloatField(null=True)),
                ("frequency_max", models.FloatField(null=True)),
                ("detector", models.CharField(choices=[("rms", "rms"), ("peak", "peak")], max_length=4)),
                ("duty", models.FloatField()),
                ("below_detection", models.BooleanField()),
                ("meter_check", models.CharField(blank=True, max_length=20)),
                ("meter_regime", models.CharField(blank=True, max_length=60)),
                ("bin_weight", models.FloatField()),
                ("clock", models.CharField(blank=True, max_length=64)),
                ("sample_count", models.PositiveIntegerField()),
                ("seconds", models.FloatField()),
                ("samples", models.BinaryField()),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.point"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.source",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.survey"
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.surveyfile",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HistoricalMarker",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "x",
                    models.FloatField(
                        validators=[assessments.workplaces.models.finite], verbose_name="metres from the left edge"
                    ),
                ),
                (
                    "y",
                    models.FloatField(
                        validators=[assessments.workplaces.models.finite], verbose_name="metres from the bottom edge"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.floorplan",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.point",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.source",
                    ),
                ),
                (
                    "field_map",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.surveyfile",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical position",
                "verbose_name_plural": "historical positions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Waveform",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("position", models.PositiveIntegerField()),
                ("quantity", models.CharField(max_length=20)),
                (
                    "body_part",
                    models.CharField(
                        choices=[("whole_body", "whole_body"), ("head", "head"), ("trunk", "trunk"), ("limb", "limb")],
                        max_length=10,
                    ),
                ),
                ("uncertainty", models.CharField(blank=True, max_length=30)),
                ("near_body", models.BooleanField()),
                ("overload", models.BooleanField()),
                ("archived_at", models.DateTimeField(null=True)),
                (
                    "method",
                    models.CharField(choices=[("time_domain", "time_domain"), ("spectral", "spectral")], max_length=12),
                ),
                ("sample_rate", models.FloatField()),
                ("sample_count", models.PositiveIntegerField()),
                ("peak_si", models.FloatField()),
                ("samples", models.BinaryField()),
                (
                    "file",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.surveyfile",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.point"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.source",
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="%(class)ss", to="assessments.survey"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name or badge number")),
                ("job_title", models.CharField(blank=True, max_length=200, verbose_name="job")),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "worker",
                "verbose_name_plural": "workers",
                "ordering": ["name", "created_at"],
            },
        ),
        migrations.CreateModel(
            name="Training",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="date")),
                ("trainer", models.CharField(max_length=200, verbose_name="given by")),
                ("content", models.TextField(max_length=5000, verbose_name="what was covered")),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "workers",
                    models.ManyToManyField(
                        blank=True, related_name="trainings", to="assessments.worker", verbose_name="who attended"
                    ),
                ),
            ],
            options={
                "verbose_name": "training session",
                "verbose_name_plural": "training",
                "ordering": ["-date", "-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Surveillance",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="offered on")),
                ("reason", models.CharField(max_length=200, verbose_name="why it was offered")),
                (
                    "outcome",
                    models.CharField(
                        choices=[("offered", "Offered"), ("taken_up", "Taken up"), ("declined", "Declined")],
                        default="offered",
                        max_length=20,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "calls_for_review",
                    models.BooleanField(
                        default=False, verbose_name="The physician advises a review of the worker's workplaces"
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="surveillance",
                        to="assessments.worker",
                        verbose_name="worker",
                    ),
                ),
            ],
            options={
                "verbose_name": "offer of health surveillance",
                "verbose_name_plural": "health surveillance",
                "ordering": ["-date", "-created_at"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTraining_workers",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="assessments.historicaltraining",
                    ),
                ),
                (
                    "training",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.training",
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.worker",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalTraining_workers",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HealthAccess",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("what", models.CharField(max_length=100)),
                ("via", models.CharField(max_length=20)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.worker",
                    ),
                ),
            ],
            options={
                "ordering": ["-at", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="declaration",
            name="worker",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="declarations",
                to="assessments.worker",
                verbose_name="worker",
            ),
        ),
        migrations.CreateModel(
            name="Workplace",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "name",
                    models.CharField(
                        help_text="A room, hall or area, like “Welding shop”.", max_length=200, verbose_name="name"
                    ),
                ),
                ("site", models.CharField(blank=True, max_length=200, verbose_name="site or address")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="the work done here")),
                (
                    "contact",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        verbose_name="whom workers tell about a symptom, an implant or a pregnancy",
                    ),
                ),
                ("data_version", models.BigIntegerField(default=0, editable=False)),
                ("sources_version", models.BigIntegerField(default=0, editable=False)),
                ("surveys_version", models.BigIntegerField(default=0, editable=False)),
                ("people_version", models.BigIntegerField(default=0, editable=False)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
            options={
                "verbose_name": "workplace",
                "verbose_name_plural": "workplaces",
                "ordering": ["name", "created_at"],
            },
        ),
        migrations.AddField(
            model_name="worker",
            name="workplaces",
            field=models.ManyToManyField(
                blank=True, related_name="workers", to="assessments.workplace", verbose_name="works in"
            ),
        ),
        migrations.AddField(
            model_name="training",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="trainings",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.CreateModel(
            name="Symptom",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="reported on")),
                ("description", models.TextField(max_length=5000, verbose_name="what was felt, and during which work")),
                ("response", models.TextField(blank=True, max_length=5000, verbose_name="what was done about it")),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="symptoms",
                        to="assessments.worker",
                        verbose_name="worker",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="symptoms",
                        to="assessments.workplace",
                        verbose_name="where it happened",
                    ),
                ),
            ],
            options={
                "verbose_name": "reported symptom",
                "verbose_name_plural": "reported symptoms",
                "ordering": ["-date", "-created_at"],
            },
        ),
        migrations.AddField(
            model_name="survey",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="surveys",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sources",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.AddField(
            model_name="point",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="points",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("new_survey", models.JSONField(default=dict)),
                ("name", models.CharField(max_length=255)),
                ("file", models.FileField(max_length=200, upload_to=assessments.imports.models._path)),
                ("size", models.BigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("options", models.JSONField(default=dict)),
                ("profile", models.CharField(blank=True, max_length=200)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("reading", "Reading"),
                            ("refused", "Refused"),
                            ("previewed", "Previewed"),
                            ("storing", "Storing"),
                            ("stored", "Stored"),
                        ],
                        default="reading",
                        max_length=10,
                    ),
                ),
                ("preview", models.JSONField(null=True)),
                ("refusal", models.JSONField(null=True)),
                ("table", models.JSONField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "job",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="imports", to="jobs.job"
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.survey",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="assessments.workplace"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalWorker_workplaces",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("m2m_history_id", models.AutoField(primary_key=True, serialize=False)),
                (
                    "history",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        to="assessments.historicalworker",
                    ),
                ),
                (
                    "worker",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.worker",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_tablespace="",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.workplace",
                    ),
                ),
            ],
            options={
                "verbose_name": "HistoricalWorker_workplaces",
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="historicaltraining",
            name="workplace",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.AddField(
            model_name="historicalsurvey",
            name="workplace",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalSource",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "name",
                    models.CharField(
                        help_text="Readings refer to the source by this name.", max_length=200, verbose_name="name"
                    ),
                ),
                ("maker", models.CharField(blank=True, max_length=200, verbose_name="maker")),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="model")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="how it is used")),
                (
                    "screening",
                    models.CharField(
                        choices=[
                            ("unscreened", "Not screened yet"),
                            ("no_group", "Nobody"),
                            ("active_implants", "Workers with active implants only"),
                            ("particular_risk", "All workers at particular risk"),
                            ("all_workers", "All workers"),
                        ],
                        default="unscreened",
                        help_text="Until a source has readings, these workers count as not assessed.",
                        max_length=20,
                        verbose_name="who needs a specific assessment",
                    ),
                ),
                ("equipment", models.CharField(blank=True, max_length=200, verbose_name="kind of equipment")),
                (
                    "frequencies",
                    models.CharField(
                        blank=True, help_text="Like 50 Hz, or 27.12 MHz.", max_length=200, verbose_name="frequencies"
                    ),
                ),
                (
                    "maker_data",
                    models.TextField(blank=True, max_length=5000, verbose_name="the maker's data on fields"),
                ),
                (
                    "distance_workers_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assessments.workplaces.models.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="the maker's safety distance for workers, in m",
                    ),
                ),
                (
                    "distance_risk_groups_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            assessments.workplaces.models.finite,
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="the maker's safety distance for workers at particular risk, in m",
                    ),
                ),
                (
                    "static_field_mt",
                    models.FloatField(
                        blank=True,
                        help_text="Only for magnets and direct current. At 100 mT or less, flying objects are not a risk.",
                        null=True,
                        validators=[assessments.workplaces.models.finite, django.core.validators.MinValueValidator(0)],
                        verbose_name="strongest static field, in mT",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.workplace",
                        verbose_name="workplace",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical source",
                "verbose_name_plural": "historical sources",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPoint",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "name",
                    models.CharField(
                        help_text="A position and an operating state, like “Press 3, operator, welding”.",
                        max_length=200,
                        verbose_name="name",
                    ),
                ),
                (
                    "description",
                    models.TextField(blank=True, max_length=5000, verbose_name="where exactly, and who works there"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.workplace",
                        verbose_name="workplace",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical point",
                "verbose_name_plural": "historical points",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFloorPlan",
            fields=[
                ("id", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(default="Floor plan", max_length=200, verbose_name="name")),
                ("file", models.TextField(editable=False, max_length=200)),
                ("content_type", models.CharField(editable=False, max_length=40)),
                ("sha256", models.CharField(editable=False, max_length=64)),
                ("aspect", models.FloatField(editable=False)),
                ("width_m", models.FloatField(blank=True, editable=False, null=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="assessments.workplace",
                        verbose_name="workplace",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical floor plan",
                "verbose_name_plural": "historical floor plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="historicalassessment",
            name="workplace",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.AddField(
            model_name="floorplan",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="plans",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="workplace",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="assessments",
                to="assessments.workplace",
                verbose_name="workplace",
            ),
        ),
        migrations.CreateModel(
            name="Zone",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("version", models.BigIntegerField(db_index=True, default=0, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("archived_at", models.DateTimeField(blank=True, editable=False, null=True)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("corners", models.JSONField(blank=True, default=list)),
                ("signs", models.JSONField(blank=True, default=list)),
                (
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="assessments.floorplan",
                    ),
                ),
            ],
            options={
                "verbose_name": "zone",
                "verbose_name_plural": "zones",
                "ordering": ["created_at"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("regime", models.CharField(max_length=60)),
                ("key", models.CharField(max_length=64)),
                ("engine", models.CharField(max_length=64)),
                ("data_version", models.BigIntegerField()),
                ("assessment_version", models.BigIntegerField()),
                ("rank", models.PositiveSmallIntegerField()),
                ("summary", models.TextField()),
                ("result", models.TextField()),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="evaluations",
                        to="assessments.assessment",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("assessment", "regime"), name="one_evaluation_for_each_regime")
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=200)),
                ("batch", models.UUIDField()),
                (
                    "membership",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.membership"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("membership", "key"), name="one_notice_of_a_thing")],
            },
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("assessment", "number"), name="one_revision_of_a_number"),
        ),
        migrations.AddConstraint(
            model_name="batch",
            constraint=models.UniqueConstraint(fields=("survey", "key"), name="one_batch_of_a_key"),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty__gt", 0), ("duty__lte", 1), ("value_si__gte", 0)),
                name="reading_value_and_duty_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="log",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty__gt", 0), ("duty__lte", 1), ("value_si__gte", 0)),
                name="log_value_and_duty_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.UniqueConstraint(fields=("workplace", "name_key"), name="one_source_of_a_name"),
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.UniqueConstraint(fields=("workplace", "name_key"), name="one_point_of_a_name"),
        ),
    ]
