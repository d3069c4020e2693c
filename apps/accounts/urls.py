from django.contrib.auth import views as auth_views
from django.urls import path

from apps.accounts.forms import LoginForm
from apps.accounts.views import audit, passwords, profile

app_name = "accounts"
urlpatterns = [
    path(
        "login/", auth_views.LoginView.as_view(template_name="accounts/login.html", form_class=LoginForm), name="login"
    ),
    path("logout/", auth_views.LogoutView.as_view(), name="logout"),
    path("reset/", passwords.reset_password, name="reset_password"),
    path("reset/<uidb64>/<token>/", passwords.SetPasswordView.as_view(), name="set_password"),
    path("profile/", profile.profile, name="profile"),
    path("password/", passwords.change_password, name="change_password"),
    path("two-step/", profile.two_step_login, name="two_step"),
    path("tokens/", profile.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", profile.revoke_token, name="revoke_token"),
    path("audit/", audit.audit_log, name="audit"),
]
