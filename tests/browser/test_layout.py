"""The check of layout, which the tests of the pages apply at each size."""

from tests.browser import harness


def test_the_check_sees_each_kind_of_fault(visitor):
    visitor.page.set_content(
        """<div class="kidou" lang="ja">
          <p>正しい行です</p>
          <p style="width: 20px; overflow: hidden; white-space: nowrap">切れている行です</p>
          <p>上<span style="margin-left: -12px">下</span></p>
          <p>left in English</p>
        </div>
        <div class="jp-OutputArea-output" style="width: 9px; overflow: auto">wide</div>"""
    )
    assert sorted(harness.layout_faults(visitor.page, [harness.TABLET])) == [
        "768 px, English: left in English",
        "768 px, cut off: 切れている行です",
        "768 px, overlap: 下 / 上",
        "768 px, scrolls sideways: wide",
    ]
