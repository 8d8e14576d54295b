from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.desk import audit, batch_page, calendar, home, jobs, search
from indexapp.desk.audit_api import AuditViewSet

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/audit", AuditViewSet, basename="api-audit")

urlpatterns = [
    path("", home.home, name="home"),
    path("calendar/", calendar.month, name="calendar"),
    path("calendar/<int:pk>/<slug:key>.ics", calendar.feed, name="calendar-feed"),
    path("rebalances/batch/", batch_page.batch, name="batch"),
    path("search/", search.search, name="search"),
    path("audit/", audit.audit_log, name="audit"),
    path("audit/verify/", audit.verify, name="audit-verify"),
    path("audit/<int:pk>/", audit.audit_event, name="audit-event"),
    path("jobs/", jobs.jobs, name="jobs"),
    path("jobs/activity/", jobs.activity, name="activity"),
    path("jobs/<int:pk>/", jobs.job, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    *router.urls,
]
