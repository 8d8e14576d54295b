from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.controversies import api, views

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/controversies", api.CaseViewSet, basename="api-case")

urlpatterns = [
    path("controversies/", views.case_list, name="cases"),
    path("controversies/new/", views.new, name="case-new"),
    path("controversies/companies/", views.company_options, name="case-companies"),
    path("controversies/<int:pk>/", views.case_detail, name="case"),
    path("controversies/<int:pk>/propose/", views.propose, name="case-propose"),
    path("controversies/<int:pk>/decide/", views.decide, name="case-decide"),
    path("rebalances/<int:pk>/price/", views.correct_price, name="removal-price"),
    *router.urls,
]
