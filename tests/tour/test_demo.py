def test_the_demo_prints_its_address_and_a_login_that_works(demo):
    assert f"Address:  {demo.url}/" in demo.launcher.output()
    assert "デモ管理者" in demo.first_page


def test_no_job_of_the_demo_fails(demo):
    assert demo.sql("SELECT kind, error FROM jobs_job WHERE status = 'failed'") == []


def test_ctrl_c_stops_all_of_it(demo):
    assert demo.launcher.returncode == 0
    assert [worker.is_running() for worker in demo.workers] == [False]
    assert "Traceback" not in demo.launcher.output()
