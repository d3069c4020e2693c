from django.urls import path

from apps.dashboard.users import views

urlpatterns = [
    path("", views.user_list, name="users"),
    path("invite/", views.invite, name="invite_user"),
    path("<int:pk>/", views.edit, name="user"),
    path("<int:pk>/password-link/", views.password_link, name="password_link"),
    path("<int:pk>/unlock/", views.unlock, name="unlock_user"),
    path("<int:pk>/remove-two-step/", views.remove_two_step, name="remove_two_step"),
]
