from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.areas.models import Area


class OwnStandard(models.Model):
    """A standard population that a user entered. It never changes, so a link that names it keeps its meaning."""

    name = models.CharField(_("Name"), max_length=100, unique=True)
    weights = models.JSONField()  # [age class, weight] pairs, youngest first
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> str:
        return f"own-{self.pk}"


class GroupMaker(models.Model):
    """Who made a group of areas, and so may change it."""

    group = models.OneToOneField(Area, primary_key=True, on_delete=models.CASCADE, related_name="maker")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return self.group_id
