from django.urls import include, path
from rest_framework.routers import SimpleRouter

from indexapp.indices.api import backtests as backtests_api
from indexapp.indices.api import catalogue as catalogue_api
from indexapp.indices.api import history as history_api
from indexapp.indices.api import reviews as reviews_api
from indexapp.indices.views import backtests, catalogue, history, reviews

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/backtests", backtests_api.BacktestViewSet, basename="api-backtest")

_pages = [
    path("", history.overview, name="index"),
    path("constituents/", history.constituents, name="constituents"),
    path("levels/", history.levels, name="levels"),
    path("divisor-log/", history.divisor_log, name="divisor-log"),
    path("methodology/", catalogue.methodology, name="methodology"),
    path("backtests/", backtests.backtests, name="backtests"),
    path("backtests/<int:pk>/", backtests.backtest, name="backtest"),
    path("backtests/<int:pk>/constituents/", history.constituents, name="backtest-constituents"),
    path("backtests/<int:pk>/levels/", history.levels, name="backtest-levels"),
    path("backtests/<int:pk>/divisor-log/", history.divisor_log, name="backtest-divisor-log"),
    path("backtests/<int:pk>/rebalances/", backtests.events, name="backtest-events"),
    path("backtests/<int:pk>/coverage/", backtests.coverage, name="backtest-coverage"),
]
_api = [
    path("", catalogue_api.IndexDetail.as_view(), name="api-index"),
    path("levels/", history_api.Levels.as_view(), name="api-levels"),
    path("constituents/", history_api.Constituents.as_view(), name="api-constituents"),
    path("divisor-log/", history_api.DivisorLog.as_view(), name="api-divisor-log"),
]

urlpatterns = [
    path("indices/", catalogue.indices, name="indices"),
    path("indices/<slug:index_id>/", include(_pages)),
    path("api/v1/indices/", catalogue_api.IndexList.as_view(), name="api-indices"),
    path("api/v1/indices/<slug:index_id>/", include(_api)),
    path("methodology-reviews/", reviews.reviews, name="reviews"),
    path("api/v1/methodology-reviews/", reviews_api.Reviews.as_view(), name="api-reviews"),
    *router.urls,
]
