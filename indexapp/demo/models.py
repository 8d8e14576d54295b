from django.db import models


class DemoDelivery(models.Model):
    """An import of the generated market, and the last day that it covers."""

    until = models.DateField()
    job = models.OneToOneField("core.Job", models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Demo market to {self.until}"
