from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.replay import api, views

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/runs", api.RunViewSet, basename="api-run")
router.register("api/v1/replays", api.ReplayViewSet, basename="api-replay")
router.register("api/v1/evidence", api.PackViewSet, basename="api-evidence")
router.register("api/v1/comparisons", api.ComparisonViewSet, basename="api-comparison")

urlpatterns = [
    path("rebalances/runs/<int:pk>/replay/", views.replay, name="run-replay"),
    path("rebalances/runs/<int:pk>/evidence/", views.build_pack, name="run-evidence"),
    path("rebalances/evidence/<int:pk>/", views.download_pack, name="evidence"),
    path("rebalances/compare/", views.compare, name="compare"),
    path("rebalances/compare/<int:pk>/", views.comparison, name="comparison"),
    *router.urls,
]
