from jsmh.experiments.reporting.typeset import Table


def test_a_chinese_character_takes_two_columns():
    table = Table("", ["shop", "时间"], [["车间一", "5"]], text_columns=1)
    assert table.plain().splitlines()[1:] == ["shop    时间", "车间一     5"]
