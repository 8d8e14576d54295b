from django.urls import path

from indexapp.desk import audit, batch_page, calendar, home, jobs, search

urlpatterns = [
    path("", home.home, name="home"),
    path("calendar/", calendar.month, name="calendar"),
    path("calendar/<int:pk>/<slug:key>.ics", calendar.feed, name="calendar-feed"),
    path("rebalances/batch/", batch_page.batch, name="batch"),
    path("search/", search.search, name="search"),
    path("audit/", audit.audit_log, name="audit"),
    path("jobs/", jobs.jobs, name="jobs"),
    path("jobs/activity/", jobs.activity, name="activity"),
    path("jobs/<int:pk>/", jobs.job, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
]
