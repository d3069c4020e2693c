from django.db import OperationalError, connection


def test_the_health_check_names_a_lost_database_to_a_caller_who_is_logged_in(client_of, viewer):
    def lost(*_arguments):
        raise OperationalError("connection refused")

    client = client_of(viewer)
    assert client.get("/healthz").json() == {"status": "ok"}
    with connection.execute_wrapper(lost):
        response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"status": "database unreachable"})
