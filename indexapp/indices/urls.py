from django.urls import path

from indexapp.indices import api
from indexapp.indices.views import catalogue

urlpatterns = [
    path("indices/", catalogue.indices, name="indices"),
    path("indices/<slug:index_id>/", catalogue.methodology, name="index"),
    path("indices/<slug:index_id>/methodology/", catalogue.methodology, name="methodology"),
    path("api/v1/indices/", api.IndexList.as_view(), name="api-indices"),
    path("api/v1/indices/<slug:index_id>/", api.IndexDetail.as_view(), name="api-index"),
]
