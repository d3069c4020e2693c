def test_the_demo_prints_its_address_and_a_login_that_works(demo):
    assert f"Address:  {demo.url}/" in demo.output
    assert "デモ管理者" in demo.first_page


def test_no_job_of_the_demo_fails(demo):
    assert demo.failed_jobs == []


def test_ctrl_c_stops_all_of_it(demo):
    assert demo.exit_status == 0
    assert demo.workers_running == [False]
    assert "Traceback" not in demo.output
