from django.urls import path

from apps.alerts.views import alerts, mail, mail_server, tracing

app_name = "alerts"
urlpatterns = [
    path("", alerts.alert_list, name="list"),
    path("<int:pk>/", alerts.alert_detail, name="detail"),
    path("signals/<int:pk>/count/", tracing.signal_count, name="signal_count"),
    path("several/", alerts.review_several, name="several"),
    path("mail-server/", mail_server.mail_server, name="mail_server"),
    path("statistics/", alerts.statistics, name="statistics"),
    path("subscription/", mail.subscription, name="subscription"),
    path("subscription/preview/", mail.preview, name="preview"),
    path("unsubscribe/<str:secret>/", mail.unsubscribe, name="unsubscribe"),
    path("outbox/", mail.outbox, name="outbox"),
    path("outbox/<int:pk>/", mail.mail_detail, name="mail"),
    path("outbox/<int:pk>/body/", mail.mail_body, name="mail_body"),
    path("outbox/<int:pk>/resend/", mail.resend, name="resend"),
]
