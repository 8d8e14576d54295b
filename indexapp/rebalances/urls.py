from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.rebalances.api.exceptions import CommentViewSet, ExceptionViewSet
from indexapp.rebalances.api.views import RebalanceViewSet
from indexapp.rebalances.views import exceptions, listing, steps, tabs

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/rebalances", RebalanceViewSet, basename="api-rebalance")
router.register("api/v1/rebalances/<int:rebalance_id>/exceptions", ExceptionViewSet, basename="api-exception")
router.register("api/v1/rebalances/<int:rebalance_id>/comments", CommentViewSet, basename="api-comment")

urlpatterns = [
    path("rebalances/", listing.rebalances, name="rebalances"),
    path("rebalances/new/", listing.new, name="rebalance-new"),
    path("rebalances/<int:pk>/", tabs.summary, name="rebalance"),
    path("rebalances/<int:pk>/weights/", tabs.weights, name="rebalance-weights"),
    path("rebalances/<int:pk>/exclusions/", tabs.exclusions, name="rebalance-exclusions"),
    path("rebalances/<int:pk>/securities/", tabs.securities, name="rebalance-securities"),
    path("rebalances/<int:pk>/security/", tabs.security, name="rebalance-security"),
    path("rebalances/<int:pk>/exposure/", tabs.exposure, name="rebalance-exposure"),
    path("rebalances/<int:pk>/limits/", tabs.limits, name="rebalance-limits"),
    path("rebalances/<int:pk>/ranking/", tabs.ranking, name="rebalance-ranking"),
    path("rebalances/<int:pk>/esg/", tabs.esg, name="rebalance-esg"),
    path("rebalances/<int:pk>/record/", tabs.record, name="rebalance-record"),
    path("rebalances/<int:pk>/recalculate/", steps.recalculate, name="rebalance-recalculate"),
    path("rebalances/<int:pk>/submit/", steps.submit, name="rebalance-submit"),
    path("rebalances/<int:pk>/approve/", steps.approve, name="rebalance-approve"),
    path("rebalances/<int:pk>/reject/", steps.reject, name="rebalance-reject"),
    path("rebalances/<int:pk>/withdraw/", steps.withdraw, name="rebalance-withdraw"),
    path("rebalances/<int:pk>/exceptions/", exceptions.overview, name="rebalance-exceptions"),
    path("rebalances/<int:pk>/exceptions/<int:number>/", exceptions.detail, name="exception"),
    path("rebalances/<int:pk>/comment/", exceptions.comment, name="rebalance-comment"),
    path("rebalances/required-removal/", listing.required_removal, name="required-removal"),
    *router.urls,
]
