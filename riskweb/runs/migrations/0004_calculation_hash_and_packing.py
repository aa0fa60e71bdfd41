import json
from typing import Any

from django.db import migrations, models

import riskweb.runs.fields
from simulations.site import Project
from simulations.validation.stored import from_stored


def hash_snapshots(apps: Any, _editor: Any) -> None:
    """So that runs which have finished already outlast a change of the horizon too."""
    snapshots = apps.get_model("runs", "Snapshot").objects
    for pk in list(snapshots.filter(project__kind="site").values_list("pk", flat=True)):
        row = snapshots.filter(pk=pk)
        content = from_stored(Project, json.loads(row.values_list("text", flat=True).get()))
        row.update(calculation_hash=content.fingerprint(of_calculation=True))


class Migration(migrations.Migration):
    dependencies = [("projects", "0003_studies"), ("runs", "0003_studies")]

    operations = [
        migrations.AddField(
            model_name="snapshot",
            name="calculation_hash",
            field=models.CharField(blank=True, max_length=64),
        ),
        # The columns stay as they are, but SQLite would copy both tables.
        migrations.SeparateDatabaseAndState(state_operations=[
        migrations.AlterField(
            model_name='run',
            name='failure',
            field=models.CharField(blank=True, choices=[('deadline', 'The run took longer than an hour. Make it smaller.'), ('lost', 'The worker stopped during this run three times. Start it again, or make it smaller.'), ('memory', 'The computer ran out of memory. Make it smaller.'), ('no_room', "The server's disk is full. Start it again once there is room."), ('too_large', 'The result is too large to store. Split the project.'), ('refused', 'The data cannot bear this calculation.'), ('internal', "The calculation failed. The server's log has the details.")], max_length=20),
        ),
        migrations.AlterField(
            model_name='run',
            name='result_text',
            field=riskweb.runs.fields.PackedJsonText(blank=True),
        ),
        migrations.AlterField(
            model_name='snapshot',
            name='text',
            field=riskweb.runs.fields.PackedJsonText(),
        ),
        ]),
        migrations.RunPython(hash_snapshots, migrations.RunPython.noop),
    ]
