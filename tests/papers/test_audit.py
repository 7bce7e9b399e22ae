import pytest

from invbook import papers
from invbook.papers import adeleke_agunbiade, audit, printed_policies
from tests.examples import reference


def test_the_audit_covers_every_printed_result():
    for ours, row in zip(audit().itertuples(), reference(), strict=True):
        identity = [row[name] for name in ("paper", "place", "case", "quantity", "printed")]
        assert [ours.paper, ours.place, ours.case, ours.quantity, ours.printed_text] == identity
        assert ours.printed == float(row["printed"])
        assert ours.computed == pytest.approx(float(row["exact"]), rel=3e-6)


def test_the_headline_counts():
    results = audit()
    assert results.agrees.sum() == 69
    assert ((results.printed / results.computed - 1).abs()[~results.agrees] > 0.01).sum() == 200
    assert ((results.cause == "") == results.agrees).all()


def test_results_are_computed_at_call_time(monkeypatch):
    before = audit(adeleke_agunbiade).computed[0]
    monkeypatch.setattr(adeleke_agunbiade, "SOAP", adeleke_agunbiade.SOAP.replace(order_cost=400))
    assert audit(adeleke_agunbiade).computed[0] == pytest.approx(2 * before)


def test_every_printed_policy_is_priced():
    cases = {(row["paper"], row["place"], row["case"]) for row in reference()}
    priced = printed_policies()
    assert set(zip(priced.paper, priced.place, priced.case, strict=True)) == cases
    # Only a policy that breaks a budget can undercut the optimum.
    assert (priced.excess[priced.paper != papers.el_wakeel_fergany.KEY] >= -1e-12).all()


def test_an_unknown_paper_is_refused():
    with pytest.raises(ValueError, match="one of the modules"):
        audit("lee")
