"""The report and the comparison. results_v1.json is a saved run, which must always open."""

import base64
import contextlib
import copy
import html
import io
import json
import os
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from bench.report import compare, report
from bench.report.page import render
from bench.report.results import BadInput, Job, JobFigure, Row, load, to_json
from bench.report.topology import DISTANT, SHARED_CACHE, SIBLINGS, read_topology

SAVED = Path("bench/report/results_v1.json")
XEON = "pack:2 l3:1 l2:2 core:1 pu:2"

GRAVITON = "pack:1 l3:1 l2:64 l1d:1 core:1 pu:1"
# Linux numbers the siblings last. Some firmware also takes the sockets by turns.
TWO_SOCKETS = "pack:2 numa:1 l3:1 l2:32 l1d:1 core:1 pu:2(indexes=2*64:1*2)"
SOCKETS_BY_TURNS = "pack:2 numa:1 l3:1 l2:32 l1d:1 core:1 pu:2(indexes=64*2:2*32:1*2)"


def bench(*arguments):
    return subprocess.run(["bench/bench", *arguments], capture_output=True, text=True, check=True)


class InFolder(unittest.TestCase):
    def setUp(self):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.errors = stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))


class Files(InFolder):
    def load(self, data):
        (self.folder / "file").write_bytes(data)
        return load(self.folder / "file")

    def test_version_1_opens_whole_in_any_encoding(self):
        self.assertEqual(json.loads(to_json(load(SAVED))), json.loads(SAVED.read_text()))
        for encoding in ["utf-8-sig", "utf-16"]:
            self.assertEqual(self.load(SAVED.read_text().encode(encoding)), load(SAVED))

    def test_both_tools_open_version_1(self):
        self.assertEqual(report.main([f"--from={SAVED}", f"--out={self.folder}"]), 0)
        self.assertIn("boost spsc_queue", (self.folder / "report.html").read_text())
        self.assertEqual(compare.main([str(SAVED), str(SAVED)]), 0)

    def test_a_bad_file_is_named_with_its_cause(self):
        text = SAVED.read_text()
        for data, cause in [("", "not JSON"), (text[:500], "not JSON"), ("[]", "not a file of"),
                            (text.replace('"version": 1', '"version": 2'), "version 2"),
                            (text.replace('"rounds": [', '"rounds": [NaN, '), '"rounds"')]:
            with self.assertRaisesRegex(BadInput, f"file: .*{cause}"):
                self.load(data.encode())
        self.assertEqual(compare.main([str(SAVED), "absent.json"]), 2)
        self.assertIn("absent.json: No such file", self.errors.getvalue())

    def test_any_field_of_the_wrong_type_is_refused(self):
        dice = random.Random(1)
        whole = json.loads(SAVED.read_text())
        whole["runs"][0]["tables"][1:] = []
        for _ in range(200):
            node = raw = copy.deepcopy(whole)
            while True:
                key = dice.choice(list(node) if isinstance(node, dict) else range(len(node)))
                if not isinstance(node[key], (dict, list)) or not node[key] or dice.random() < 0.2:
                    break
                node = node[key]
            node[key] = None
            with self.assertRaises(BadInput):
                self.load(json.dumps(raw).encode())


class Comparison(unittest.TestCase):
    def test_only_what_is_beyond_the_noise_is_marked(self):
        old = Row("", "", [98, 100, 102])
        for rounds, higher, mark in [([128, 130, 132], True, "BETTER"),
                                     ([128, 130, 132], False, "WORSE"), ([104, 105, 106], True, ""),
                                     ([50, 130, 200], True, ""), ([130], True, "too few rounds")]:
            self.assertEqual(compare.verdict(old, Row("", "", rounds), higher), mark)

    def test_one_change_is_found_among_many(self):
        new = load(SAVED)
        row = new.runs[0].tables[0].rows[0]
        row.rounds = [value / 100 for value in row.rounds]
        changed, summary = compare.compare(load(SAVED), new, False)
        self.assertRegex(changed, "acqrel .*-99%  WORSE")
        self.assertIn("0 better, 1 worse", summary)


class Page(unittest.TestCase):
    def test_has_every_chart_and_needs_no_other_file(self):
        page = render(load(SAVED))
        self.assertEqual(len(re.findall('src="data:image/svg', page)), 8)
        self.assertNotRegex(page, 'href=|src="(?!data:)')

    def test_the_grid_is_a_heat_map(self):
        results = load(SAVED)
        table = results.runs[0].tables[0]
        table.contest = "grid/spsc/64/<b>/no_work"
        table.rows = [Row("acqrel", "ours", [6, 8]), Row('"spins', "peer", [2, 4]),
                      Row("backs off", "backed-off peer", [12, 16])]
        page = render(results)
        self.assertRegex(page, r'title="&quot;spins" style="background: hsl\(210[^>]*>2.50<')
        self.assertRegex(page, r'title="backs off" style="background: hsl\(10 [^>]*>0.50<')
        self.assertIn("<th>&lt;b&gt;</th>", page)
        self.assertLess(page.rindex("best of all variants"), page.index("best spinning peer"))
        self.assertNotRegex(page, "<h3>(The ceiling|.*earlier revision)")

        table.rows += [Row("ceiling", "baseline", [18, 24]),
                       Row("acqrel at 1a1e439", "baseline", [3, 4])]
        page = render(results)
        self.assertIn("The ceiling, against the best of all variants: geometric mean 1.50", page)
        self.assertIn("Blocking calls, against the earlier revision: geometric mean 2.00", page)
        self.assertIn("Blocking calls, against the best of all variants: geometric mean 0.50", page)

    def test_a_section_with_nothing_to_show_is_left_out(self):
        results = load(SAVED)
        results.runs[0].tables[1:] = []
        table = results.runs[0].tables[0]
        table.contest = "grid/spsc/64/8B/no_work"
        table.rows[1:] = []
        self.assertEqual(re.findall("<h[23]>(.*?)<", render(results)), ["Every figure"])

    def test_the_jobs_come_first_with_their_losses_and_missing_peers(self):
        results = load(SAVED)
        results.runs[0].jobs = [Job("<i>", True, True, JobFigure("<u>", 50, 40),
                                    JobFigure("<s>", 200, 0), 0.25, "behind")]
        results.runs[0].missing_strong_peers = ["<xenium>"]
        self.assertRegex(
            render(results),
            r"</h1>\n<table><tr><th>Job.*<tr class=marked><td>&lt;i&gt; \*</td><td>&lt;u&gt;</td>"
            "<td>50 M/s</td><td>40 ns</td><td>&lt;s&gt;</td><td>200 M/s</td><td>-</td><td>0.25</td>"
            r"<td>behind</td>.*\n.*\n<p><b>Missing</b> &lt;xenium&gt;, a strong peer")

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "needs two CPUs")
    def test_the_jobs_are_those_of_the_terminal(self):
        with tempfile.NamedTemporaryFile() as file:
            printed = bench("--filter=^jobs/(stream/8B|burst)/(Spsc|Low|boost spsc_queue$)",
                            "--rounds=1", "--millis=1", f"--json={file.name}").stdout
            table = re.search("<table>(.*?)</table>", render(load(Path(file.name))))[1]
        rows = [html.unescape(re.sub("<.*?>", " ", row)).split()
                for row in table.split("</tr>")[:-1]]
        self.assertEqual(len(rows), 3)
        lines = re.search(r"(?ms)^Job .*?\n\n", printed)[0].strip().splitlines()
        self.assertEqual(rows, [line.split() for line in lines])

    def test_cpu_time_is_beside_the_rate(self):
        results = load(SAVED)
        results.runs[0].tables[1:] = []
        table = results.runs[0].tables[0]
        table.cpu_unit = "ns of CPU an item"
        table.rows = [Row("acqrel", "ours", [6, 8], [250, 350])]
        self.assertRegex(render(results), "<th>ns of CPU an item</th>.*<td>7</td>.*<td>300</td>")

    def test_text_stays_text(self):
        results = load(SAVED)
        nasty = "<script>$\\frac{$</script>"
        results.host["cpu"] = results.runs[0].tables[0].rows[0].name = nasty
        results.runs[0].tables[1:] = []
        page = render(results)
        chart = base64.b64decode(re.search('base64,([^"]*)', page)[1]).decode()
        for text in [page, chart]:
            self.assertNotIn("<script", text)
            self.assertIn("&lt;script&gt;", text)


class Placements(InFolder):
    def test_pairs_come_from_the_allowed_cpus(self):
        topology = read_topology("--input", XEON)
        self.assertEqual(topology.pairs(list(range(8))),
                         {SHARED_CACHE: [0, 2], DISTANT: [0, 4], SIBLINGS: [0, 1]})
        self.assertEqual(topology.pairs([3, 6, 7]), {DISTANT: [3, 6], SIBLINGS: [6, 7]})
        self.assertEqual(topology.spread(list(range(8))), [0, 2, 4, 6, 1, 3, 5, 7])

    def test_each_placement_is_measured(self):
        with mock.patch.object(report, "_bench", side_effect=lambda *_: load(SAVED)) as bench:
            report.measure(report._parse([]), read_topology("--input", XEON), {0, 1, 2, 4},
                           self.folder / "out.json")
        self.assertEqual([call.args[1] for call in bench.call_args_list],
                         [[0, 2, 4, 1], [0, 4], [0, 1]])
        self.assertIn("On SMT siblings", render(load(self.folder / "out.json")))

    def test_cpu_lists(self):
        self.assertEqual(report.parse_cpus("5, 0-2", set(range(8))), [5, 0, 1, 2])
        for text in ["", "a", "1,1", "3-1", "0-", "0-99999999999"]:
            with self.assertRaisesRegex(BadInput, "--cpus"):
                report.parse_cpus(text, set(range(8)))

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "needs two CPUs")
    def test_from_the_benchmark_to_the_page(self):
        arguments = ["--bench=bench/bench", f"--out={self.folder}", "--rounds=1", "--millis=1"]
        self.assertEqual(report.main(arguments + ["--suites=typo"]), 2)
        self.assertEqual(report.main(arguments + ["--suites=seqlock"]), 0)
        self.assertIn("Seqlock readers", (self.folder / "report.html").read_text())
        results = load(self.folder / "results.json")
        self.assertIn("caches", results.host)
        self.assertEqual(results.runs[0].tables[0].cpu_unit, "ns of CPU a read")
        self.assertEqual(len(results.runs[0].tables[0].rows[0].cpu_times), 1)
        self.assertEqual(report.main(arguments), 2, "it would overwrite results")


class LargeHosts(InFolder):
    def runs_on(self, description, count):
        """The CPUs of each run that a first tools/report makes there."""
        with mock.patch.object(report, "_bench", side_effect=lambda *_: load(SAVED)) as run:
            report.measure(report._parse([]), read_topology("--input", description),
                           set(range(count)), self.folder / "out.json")
        return [call.args[1] for call in run.call_args_list]

    def test_a_graviton_has_one_placement(self):
        self.assertEqual(self.runs_on(GRAVITON, 64), [list(range(64))])

    def test_a_xeon_fills_one_socket_then_the_other_then_the_siblings(self):
        self.assertEqual(self.runs_on(TWO_SOCKETS, 128), [list(range(128)), [0, 32], [0, 64]])
        main, *others = self.runs_on(SOCKETS_BY_TURNS, 128)
        self.assertEqual(main[:64], [*range(0, 64, 2), *range(1, 64, 2)])
        self.assertEqual(sorted(main), list(range(128)))
        self.assertEqual(others, [[0, 1], [0, 64]])

    def test_the_jobs_fit_the_host_and_end_in_the_stated_time(self):
        for description, count, threads in [
                (GRAVITON, 64, {"1x1", "8x1", "8x8", "1x8"}),
                (SOCKETS_BY_TURNS, 128, {"1x1", "8x1", "8x8", "1x8"}),
                ("pack:1 l3:1 l2:4 core:1 pu:1", 4, {"1x1", "3x1", "2x2", "1x3"}),
                ("pack:1 l3:1 l2:2 core:1 pu:1", 2, {"1x1", "4x1", "4x4", "1x4"})]:
            with self.subTest(description):
                cpus = ",".join(map(str, self.runs_on(description, count)[0]))
                listing = bench("--suites=jobs", "--list", f"--cpus={cpus}")
                self.assertEqual(set(re.findall(r"/(\d+x\d+)/", listing.stdout)), threads)
                self.assertEqual(", yield" in listing.stdout, count == 2)
                minutes, seconds = re.search(r"about (\d+):(\d+)", listing.stderr).groups()
                self.assertLessEqual(60 * int(minutes) + int(seconds), 90)


if __name__ == "__main__":
    unittest.main()
