from django.db import models


class Instance(models.Model):
    """The one row that describes this installation."""

    class FirstData(models.TextChoices):
        DEMO = "demo"
        MARKET = "market"
        EMPTY = "empty"

    id = models.SmallIntegerField(primary_key=True, default=1)
    first_data = models.TextField(choices=FirstData, blank=True)
    ready = models.BooleanField(default=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_instance")]

    def __str__(self) -> str:
        return f"Instance ({self.first_data or 'new'})"

    @classmethod
    def get(cls) -> "Instance":
        return cls.objects.get_or_create(id=1)[0]

    @property
    def is_demo(self) -> bool:
        return self.first_data == self.FirstData.DEMO

    @property
    def is_loading(self) -> bool:
        return bool(self.first_data) and not self.ready
