from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.desk import audit
from indexapp.desk.audit_api import AuditViewSet

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/audit", AuditViewSet, basename="api-audit")

urlpatterns = [path("audit/<int:pk>/", audit.audit_event, name="audit-event"), *router.urls]
