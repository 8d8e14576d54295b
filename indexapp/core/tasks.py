from celery import shared_task

from indexapp.core.submissions import records


@shared_task(name="indexapp.clear_submissions")  # type: ignore[untyped-decorator]
def clear_submissions() -> None:
    records.clear_old()
