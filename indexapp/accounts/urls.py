from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from indexapp.accounts.views import organisations, people, sessions, tokens

urlpatterns = [
    path("login/", sessions.LoginView.as_view(), name="login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("password/", sessions.password_change, name="password-change"),
    path("people/", people.people, name="people"),
    path("people/add/", people.add, name="person-add"),
    path("people/<int:pk>/", people.edit, name="person-edit"),
    path("people/<int:pk>/reset/", people.reset, name="person-reset"),
    path("people/<int:pk>/unlock/", people.unlock, name="person-unlock"),
    path("people/organisations/", organisations.organisations, name="organisations"),
    path("people/organisations/add/", organisations.edit, name="organisation-add"),
    path("people/organisations/<int:pk>/", organisations.edit, name="organisation"),
    path("people/tokens/", tokens.everyones, name="all-tokens"),
    path("tokens/", tokens.own, name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke, name="token-revoke"),
]
