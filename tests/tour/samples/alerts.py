from apps.alerts.models import Alert, Mail, StoredSignal


def add(samples):
    mail = Mail.objects.filter(subscription__user=samples.epi).earliest("pk")
    samples.mail, samples.unsubscribe = mail.pk, mail.subscription.unsubscribe_secret
    samples.alert = Alert.objects.to_review().ranked()[0].pk
    samples.signal = StoredSignal.objects.filter(source__startswith="weekly:").latest("pk").pk
    samples.closed_alert = Alert.objects.exclude(closed_at=None).earliest("pk").pk


def inputs(samples):
    return {
        "alerts:detail": {"step": "comment", "text": "確認中"},
        "alerts:several": {"step": "take", "alerts": samples.alert},
        "alerts:mail_server": {"step": "remove"},
        "api:alert-take-several": {"alerts": [samples.alert]},
        "api:alert-close-several": {"alerts": [samples.alert], "reason": "chance"},
        "api:alert-assign": {"assignee": None},
        "api:alert-close": {"reason": "chance"},
        "api:alert-comment": {"text": "確認中"},
    }
