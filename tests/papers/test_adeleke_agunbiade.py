from invbook.papers import adeleke_agunbiade as paper
from invbook.papers import audit


def the_row_with(cause):
    (row,) = audit(paper).query("cause == @cause").itertuples()
    return row


def test_the_soap_total_is_ours_to_four_significant_digits():
    row = the_row_with(paper.ROUNDED)
    assert float(f"{row.computed:.4g}") == row.printed


def test_the_workshop_total_is_ours_with_two_digits_swapped():
    row = the_row_with(paper.TRANSPOSED)
    ours = f"{row.computed:.0f}"
    assert ours[:2] + ours[3] + ours[2] + ours[4] == row.printed_text


def test_verdicts():
    assert [claim.verdict for claim in paper.claims()] == ["holds", "holds in part", "fails"]
