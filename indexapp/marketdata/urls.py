from django.urls import path
from rest_framework.routers import SimpleRouter

from indexapp.marketdata import api, mapping_views, upload_views, views

router = SimpleRouter(use_regex_path=False)
router.register("api/v1/uploads", api.UploadViewSet, basename="api-upload")
router.register("api/v1/imports", api.ImportViewSet, basename="api-import")
router.register("api/v1/mappings", mapping_views.MappingViewSet, basename="api-mapping")

urlpatterns = [
    path("data/imports/", views.imports, name="imports"),
    path("data/imports/<int:pk>/", views.import_detail, name="import"),
    path("data/imports/<int:pk>/withdraw/", views.withdraw, name="import-withdraw"),
    path("data/imports/<int:pk>/again/", views.read_again, name="import-again"),
    path("data/imports/<int:pk>/originals/<int:upload_id>/", views.original, name="import-original"),
    path("data/upload/", upload_views.upload, name="upload"),
    path("data/uploads/<int:pk>/", upload_views.detail, name="delivery"),
    path("data/uploads/<int:pk>/decide/", upload_views.decide, name="delivery-decide"),
    path("data/uploads/<int:pk>/problems.csv", upload_views.problems, name="delivery-problems"),
    path("data/uploads/<int:pk>/rows/", upload_views.rows, name="delivery-rows"),
    path("data/mappings/", mapping_views.saved, name="mappings"),
    path("data/mappings/forget/", mapping_views.forget, name="mapping-forget"),
    path("data/templates/<slug:name>.csv", upload_views.template, name="dataset-template"),
    *router.urls,
]
