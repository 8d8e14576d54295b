from indexapp.controversies.models import Case


def test_a_token_works_with_an_idempotency_key_while_its_holders_password_is_one_time(desk, api, page):
    desk.analyst.must_change_password = True
    desk.analyst.save()
    client, body = api(desk.analyst), {"company": "D", "category": "fraud", "evidence": "A report"}
    answers = [client.post("/api/v1/controversies/", body, headers={"Idempotency-Key": "one"}) for _ in range(2)]
    assert ([each.status_code for each in answers], Case.objects.count()) == ([201, 201], 1)
    assert "password" in page(desk.analyst).get("/").url
