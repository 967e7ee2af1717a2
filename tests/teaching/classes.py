"""Made-up classes in each learning system's layout, and stand-ins for the systems' imports.

The layouts and the import rules follow Moodle's and Canvas's source, and programs that read
Gradescope's and manaba's exports.
"""

import csv
import io
import json
import re
import zipfile
from dataclasses import dataclass, field

import openpyxl

_NAMES = {
    "en": ("Ann Bo Cy Dee Zoë Flo Gus Hal Ida Jo", "Alpha Beta Gamma O'Delta Van_Zeta Eta-Pi"),
    "ja": ("一郎 花子 二郎 さくら 三郎 ゆき 能", "見本 試作 表 仮名 例示 架空"),
}
FILE = "kidou-answers-{}.json"


@dataclass
class Pupil:
    k: int
    id: str
    given: str
    family: str
    language: str = "en"
    late: bool = False
    files: dict = field(default_factory=dict)

    @property
    def name(self):
        return (
            f"{self.family} {self.given}"
            if self.language == "ja"
            else f"{self.given} {self.family}"
        )

    @property
    def mail(self):
        return f"u{self.k}@example.org"

    def hands_in(self, responses, typed=None, name=None, file=None, **more):
        typed = self.id if typed is None else typed
        text = answer_file(typed, self.name if name is None else name, responses, **more)
        self.files[file or FILE.format(typed)] = text
        return self


def answer_file(typed, name, responses, updated=1_798_000_000_000, **more):
    entries = {k: {"response": r, "updated": updated, **more} for k, r in responses.items()}
    student = {"id": typed, "name": name}
    document = {"format": "kidou-answers", "version": 2, "student": student, "answers": entries}
    return json.dumps(document, ensure_ascii=False).encode()


def pupils(count, language="en"):
    """Beyond some forty, names repeat."""
    given, family = (names.split() for names in _NAMES[language])
    return [
        Pupil(k, f"0{26100 + k}", given[k // 6 % len(given)], family[k % 6], language)
        for k in range(count)
    ]


def table(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def rows_of(path):
    text = path.read_bytes().decode("utf-8-sig")
    separator = max(",;\t", key=text.split("\n")[0].count)
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def records(path):
    header, *rows = rows_of(path)
    return [dict(zip(header, row, strict=False)) for row in rows]


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def packed(files, encoding=None):
    """With an encoding, the names are stored in it and not flagged as UTF-8."""

    class Unflagged(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(encoding), self.flag_bits

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(Unflagged(name) if encoding else name, data)
    return content.getvalue()


def unpacked(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def moodle(people, language="en", end="/", numbers=True):
    files = {
        f"{p.name.replace('_', ' ')}_{500 + p.k}_assignsubmission_file{end}{name}": data
        for p in people
        for name, data in p.files.items()
    }
    header, word, sent, late, none, time, yes = {
        "en": (
            "Identifier,Full name,ID number,Email address,Status,Grade,Maximum grade,"
            "Grade can be changed,Last modified (submission),Last modified (grade),Feedback comments",
            *("Participant ", "Submitted for grading", " - 2 hours 6 mins late"),
            *(
                "No submission - Assignment is overdue by: 1 day",
                "Tuesday, {} April 2027, {}",
                "Yes",
            ),
        ),
        "ja": (
            "ID,フルネーム,IDナンバー,メールアドレス,ステータス,評点,最大評点,評定を変更できます。,"
            "最終更新日時 (提出),最終更新日時 (評定),フィードバックコメント",
            *("参加者", "評定のために提出済み", " - 2 時間 6 分 遅く提出"),
            *("提出なし", "2027年 04月 {}日(火曜日) {}", "Yes"),
        ),
    }[language]
    clocks = ("11:59 PM", "2:05 AM") if language == "en" else ("23:59", "02:05")
    rows = [header.split(",")]
    for p in people:
        status = sent + late * p.late if p.files else none
        when = time.format(20 + p.late, clocks[p.late]) if p.files else "-"
        rows.append(
            [f"{word}{500 + p.k}", p.name, p.id, p.mail, status, "", "100.00", yes, when, "-", ""]
        )
    return files, ("\ufeff" + table(row if numbers else row[:2] + row[3:] for row in rows)).encode()


def moodle_takes(path):
    """Marks by participant. Moodle skips a blank, and one that is out of range."""
    found = {}
    for row in records(path):
        who, grade = row.get("Identifier") or row["ID"], row.get("Grade", row.get("評点"))
        if grade and 0 <= float(grade) <= 100:
            found[int(re.sub(r"\D", "", who)) - 500] = float(grade)
    return found


def moodle_takes_feedback(path):
    with zipfile.ZipFile(path) as archive:
        parts = {name: name.split("/")[0].split("_", 4) for name in archive.namelist()}
        assert all(part[2:4] == ["assignsubmission", "file"] for part in parts.values())
        return {int(part[1]) - 500: archive.read(name).decode() for name, part in parts.items()}


def canvas(people, language="en"):
    files = {
        re.sub(r"\W", "", f"{p.family}{p.given}".lower())
        + f"{'_LATE' * p.late}_{4100 + p.k}_{90000 + 10 * p.k + n}_{name}": data
        for p in people
        for n, (name, data) in enumerate(p.files.items())
    }
    only, test = (
        ("(read only)", "Student, Test") if language == "en" else ("(読み取り専用)", "学生, テスト")
    )
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"],
        ["", "", "", "", "", "", "Manual Posting", ""],
        ["    Points Possible", "", "", "", "", "5.00", "100.00", only],
        *(
            [f"{p.family}, {p.given}", 4100 + p.k, p.id, f"u{p.k}", "Sec 1", "4.00", "", "80.00"]
            for p in people
        ),
        [test, 9999, "", "0a1b2c3d" * 5, "Sec 1", "", "", ""],
    ]
    rows[0] += ["Quiz (500)", "Week 1 (501)", "Current Score (2027)"]
    return files, table(rows).encode()


def canvas_takes(path):
    rows = rows_of(path)
    assert rows[0][:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert len({len(row) for row in rows}) == 1
    return {int(row[1]) - 4100: float(row[6]) for row in rows[1:] if row[1] and row[6]}


def canvas_takes_feedback(path):
    with zipfile.ZipFile(path) as archive:
        numbers = {n: [int(f) for f in n.split("_") if f.isdigit()] for n in archive.namelist()}
        assert all((n[1] - 90000) // 10 == n[0] - 4100 for n in numbers.values())
        return {n[0] - 4100: archive.read(name).decode() for name, n in numbers.items()}


def gradescope(people, language="en"):
    root, metadata, files = "assignment_77_export", "---\n", {}
    header = "Name,SID,Email,Total Score,Max Points,Status,Submission ID,Submission Time,Lateness (H:M:S)"
    rows = [header.split(",")]
    for p in people:
        rows.append([p.name, p.id, p.mail, "", "100.0", "Ungraded" if p.files else "Missing"])
        if p.files:
            time = ("2027-04-20 14:59:30", "2027-04-20 17:05:00")[p.late]
            rows[-1] += [7000 + p.k, f"{time} +0000", "02:06:00" if p.late else "00:00:00"]
            files |= {f"{root}/submission_{7000 + p.k}/{n}": data for n, data in p.files.items()}
            metadata += (
                f"submission_{7000 + p.k}:\n  :submitters:\n  - :name: {p.name}\n    :sid: {p.id}\n"
                f"    :email: {p.mail}\n  :created_at: !ruby/object:Time {time}.123456000 Z\n"
            )
    return files | {f"{root}/submission_metadata.yml": metadata.encode()}, table(rows).encode()


def gradescope_holds(path):
    return {
        int(r["SID"]) - 26100: float(r["Total Score"]) for r in records(path) if r["Total Score"]
    }


def manaba(people, language="ja"):
    header = "ロール ユーザID 学籍番号 氏名 氏名（英語） メールアドレス 合計点 評価 講評 提出"
    header += " 提出日時 提出回数"
    rows = [
        ["# この行は変更しないでください"],
        ["# コース", 123, "宇宙機"],
        ["# レポート", 456, "第1週"],
        *[[]] * 3,
        [f"# {name}" for name in header.split()],
        ["担当教員", "t001", None, "見本 先生", None, "t@example.org", None, None, None, "未提出"],
    ]
    for p in people:
        status = ("提出済", "受付終了後提出")[p.late] if p.files else "未提出"
        time = ("2027-04-20 23:59:30", "2027-04-21 02:05:00")[p.late] if p.files else None
        rows.append(
            ["履修生", f"u{p.k}", p.id, p.name, None, p.mail, None, None, None, status, time, 1]
        )
    files = {f"{p.id}@u{p.k}/{name}": data for p in people for name, data in p.files.items()}
    return files | {"reportlist.xlsx": workbook([*rows, ["#end"]])}, None


def manaba_takes(path):
    rows = list(openpyxl.load_workbook(path).active.values)
    assert (rows[1][:2], rows[6][6], rows[-1][0]) == (("# コース", 123), "# 合計点", "#end")
    return {int(row[2]) - 26100: row[6] for row in rows[7:] if row[6] is not None}


def numbered(people, language="en"):
    header = ["No.", "Student ID", "Name"] if language == "en" else ["番号", "学籍番号", "氏名"]
    rows = [["Spacecraft 2027"], header, *([p.k + 1, p.id, p.name] for p in people)]
    files = {f"{p.k}/{name}": data for p in people for name, data in p.files.items()}
    return files, table(rows).encode("cp932" if language == "ja" else "utf-8")


def numbered_holds(path):
    return {int(row[0]) - 1: float(row[3]) for row in rows_of(path)[2:] if row[3]}
