using System.Text.Json.Nodes;
using PbnStac.Models;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Compares <c>controls</c> with other tools' published sets, and has the judge try its sets on other models.</summary>
internal static class ControlSuite
{
    private const int MostGenesJudgedExactly = 16, SetsTreated = 6, CellsTreated = 300;

    public static void PublishedCases(Bench bench)
    {
        var results = new List<(Measured Run, bool IsRight, bool IsComplete, int Sets, int Proved)>();
        Header("Case", "Genes", "Sets", "Seconds", "Published seconds");
        foreach (var row in bench.Table("control", "cases.tsv"))
        {
            string model = Path.Combine(Path.GetDirectoryName(row["path"])!, row["model"]);
            string from = row["from"] == "any" ? "any" : StateOf(model, row["from"]);
            IEnumerable<string> Optional(string flag) => row[flag].Length > 0 ? ["--" + flag, row[flag]] : [];
            Measured run = bench.Tool(["controls", model, "--from", from, "--to", row["to"], "--perturbation", row["perturbation"],
                "--max-genes", row["max_genes"], .. Optional("set"), .. Optional("forbid"), "--json"]);

            JsonNode list = run.Json;
            List<HashSet<string>> found = SetsOf(list);
            List<HashSet<string>> published = [.. row["sets"].Split(';').Select(Parse)];
            bool isRight = published.TrueForAll(set => found.Exists(set.IsSupersetOf))
                && (row["complete"] == "no" || (found.Count == published.Count && published.TrueForAll(set => found.Exists(set.SetEquals))));
            int proved = list["controls"]!.AsArray().Count(set => (bool)set!["guaranteed"]!);
            results.Add((run, isRight, (bool)list["complete"]!, found.Count, proved));
            if (!isRight || run.Seconds > 2 || (row["published_seconds"].Length > 0 && Number(row["published_seconds"]) > 40))
                Row(row["case"] + (isRight ? "" : " (WRONG)"), row["genes"], found.Count, $"{run.Seconds:0.0}", row["published_seconds"]);
        }
        if (results.Count == 0) return;

        double[] seconds = [.. results.Select(result => result.Run.Seconds).Order()];
        Header("Right", "Proved complete", "Sets", "Proved", "Median seconds", "Longest", "Peak MB");
        Row($"{results.Count(result => result.IsRight)} of {results.Count}", results.Count(result => result.IsComplete),
            results.Sum(result => result.Sets), results.Sum(result => result.Proved),
            $"{seconds[seconds.Length / 2]:0.00}", $"{seconds[^1]:0.0}", $"{results.Max(result => result.Run.Megabytes):0}");
    }

    public static void OtherModels(Bench bench)
    {
        var random = new Random(1);
        var results = new List<(double Seconds, bool IsComplete, int Sets, int Proved, int Treated, int Failed, bool? IsExact)>();
        foreach (var row in bench.Table("bbm", "expected.tsv"))
        {
            BooleanNetwork network = ModelFile.Load(row["path"]).Network;
            string[] regulated = [.. Enumerable.Range(0, network.Size).Where(gene => !network.IsInput(gene)).Select(network.IdOf)];
            foreach (string kind in new[] { "permanent", "temporary" })
            {
                string marker = regulated[random.Next(regulated.Length)], to = $"{marker}={random.Next(2)}";
                Measured run = bench.Tool("controls", row["path"], "--to", to, "--forbid", marker, "--perturbation", kind, "--max-genes", "2",
                    "--time", "20s", "--json");
                JsonNode list = run.Json;
                List<HashSet<string>> found = SetsOf(list);
                HashSet<string>[] proved = [.. found.Where((_, i) => (bool)list["controls"]![i]!["guaranteed"]!)];
                HashSet<string>[] treated = [.. proved.OrderBy(_ => random.Next()).Take(SetsTreated)];
                int failed = treated.Count(set =>
                    bench.Holds("treat", row["path"], "-", "any", to, $"{CellsTreated}", $"{kind}:{Format(set)}").Number("success") < 1);
                bool? isExact = network.Size > MostGenesJudgedExactly
                    ? null
                    : bench.Holds("exact", row["path"], "-", "any", to, kind, "2", marker).Out.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .Select(set => Format(Parse(set))).ToHashSet().SetEquals(found.Select(Format));
                results.Add((run.Seconds, (bool)list["complete"]!, found.Count, proved.Length, treated.Length, failed, isExact));
                if (failed > 0 || isExact == false || !results[^1].IsComplete || run.Seconds > 5)
                    Console.WriteLine($"{row["file"]} {kind} {to}: {results[^1]}");
            }
        }
        if (results.Count == 0) return;

        double[] seconds = [.. results.Select(result => result.Seconds).Order()];
        Header("Questions", "Proved complete", "Sets", "Proved", "Treated", "Failed", "Equal to the exact list", "Median seconds", "Longest");
        Row(results.Count, results.Count(result => result.IsComplete), results.Sum(result => result.Sets), results.Sum(result => result.Proved),
            results.Sum(result => result.Treated), results.Sum(result => result.Failed),
            $"{results.Count(result => result.IsExact == true)} of {results.Count(result => result.IsExact is not null)}",
            $"{seconds[seconds.Length / 2]:0.00}", $"{seconds[^1]:0.0}");
    }

    private static string StateOf(string model, string markers)
    {
        BooleanNetwork network = ModelFile.Load(model).Network;
        return network.Format(network.ParsePattern(markers).Values);
    }

    private static List<HashSet<string>> SetsOf(JsonNode list) =>
        [.. list["controls"]!.AsArray().Select(entry => entry!.HeldGenes().ToHashSet())];

    private static HashSet<string> Parse(string set) => set == "-" ? [] : [.. set.Split(',')];

    private static string Format(HashSet<string> set) => set.Count == 0 ? "-" : string.Join(',', set.Order(StringComparer.Ordinal));
}
