from django.urls import path

from indexapp.volatility import api, views
from methodologies import volatility_ids

urlpatterns = [
    path("indices/vix-values/<int:pk>/", views.value, name="vix-value"),
    path("indices/vix-corrections/<int:pk>/", views.decide, name="vix-decide"),
]
for index_id in volatility_ids():
    urlpatterns += [
        path(f"indices/{index_id}/", views.overview, {"index_id": index_id}, name="vix"),
        path(f"indices/{index_id}/methodology/", views.rules, {"index_id": index_id}, name="vix-rules"),
        path(f"api/v1/indices/{index_id}/levels/", api.VixLevels.as_view(index_id=index_id), name="api-vix-levels"),
        path(f"api/v1/indices/{index_id}/quotes/", api.Quotes.as_view(index_id=index_id), name="api-vix-quotes"),
    ]
