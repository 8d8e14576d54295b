from django.urls import path

from indexapp.quality.views import findings, identities, overview, securities

urlpatterns = [
    path("data/", overview.datasets, name="datasets"),
    path("data/readiness/", overview.readiness, name="readiness"),
    path("data/checks/", overview.run_checks, name="data-checks"),
    path("data/findings/", findings.findings, name="findings"),
    path("data/findings/<int:pk>/", findings.finding, name="finding"),
    path("data/findings/<int:pk>/check/", findings.check, name="finding-check"),
    path("data/findings/<int:pk>/reopen/", findings.reopen, name="finding-reopen"),
    path("data/imports/<int:pk>/findings/", findings.of_import, name="import-findings"),
    path("data/securities/", securities.securities, name="securities"),
    path("data/security/", securities.security, name="security"),
    path("data/security/identity/", identities.identity, name="identity"),
    path("rebalances/<int:pk>/findings/", findings.of_rebalance, name="rebalance-findings"),
]
