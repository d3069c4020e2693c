from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('alerts', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='mail',
            name='status',
            field=models.CharField(choices=[('waiting', 'Waiting'), ('sent', 'Sent'), ('kept', 'Not sent: no mail server'), ('refused', 'Refused'), ('cancelled', 'Cancelled')], default='waiting', max_length=10),
        ),
    ]
