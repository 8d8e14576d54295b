class InstanceError(Exception):
    """The instance cannot start or go on. The message tells the operator why."""
