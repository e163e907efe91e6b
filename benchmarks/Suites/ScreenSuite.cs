using System.Diagnostics;
using System.Text.Json.Nodes;
using PbnStac.Models;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>The speed of <c>screen</c> beside the judge's, and its intervals beside the judge's shares.</summary>
internal static class ScreenSuite
{
    private const int Cells = 1000, RowsJudged = 4, CellsJudged = 2000;

    /// <summary>Its parts are named pairs, sizes and triples.</summary>
    public static void Speed(Bench bench)
    {
        string model = bench.Model("control", "wet_montagud2022_prostate");
        string[] genes = [.. ModelFile.Load(model).Network.Components.Select(gene => gene.Id)];
        Header("Screen", "Sets", "Seconds", "Million cells a second", "Times the judge's", "Peak MB");

        // The judge would take an hour for the pairs, so its rate is taken on the singles.
        double judge = bench.Holds("screen", model, "-", "any", "Apoptosis=1", "permanent", "1", "-", "200").Number("cells_per_second");
        Row("`holds screen`, singles on 200 cells", "", "", $"{judge / 1e6:0.0000}", 1, "");
        if (bench.Wants("pairs"))
        {
            Time("Singles and pairs, one core", Cells, cores: 1);
            Time("Two cores", Cells, cores: 2);
        }
        if (bench.Wants("sizes"))
        {
            Time("Every third gene, one core", Cells, cores: 1, "--allow", string.Join(',', genes.Where((_, i) => i % 3 == 0).SkipLast(3)));
            Time("Triples of every other gene, one core", Cells, cores: 1, "--max-genes", "3",
                "--allow", string.Join(',', genes.Where((_, i) => i % 2 == 0).SkipLast(2)));
        }
        if (bench.Wants("triples")) Time("All triples on 64 cells, two cores", 64, cores: 2, "--max-genes", "3");

        void Time(string name, int cells, int cores, params string[] options)
        {
            string table = bench.Scratch("screen.csv");
            Measured run = OnCores(cores, () =>
                bench.Tool(["screen", model, "--to", "Apoptosis=1", "--cells", $"{cells}", "--threads", $"{cores}", "--table", table, .. options]));
            long sets = File.ReadLines(table).LongCount() - 2;
            double rate = sets * cells / run.Seconds;
            Row(name, $"{sets:N0}", $"{run.Seconds:0.0}", $"{rate / 1e6:0.00}", $"{rate / judge:0}", $"{run.Megabytes:0}");
        }
    }

    /// <summary>Every single gene of each published model, to a marker drawn at random; the judge tries a few rows of each.</summary>
    public static void Agreement(Bench bench)
    {
        var random = new Random(1);
        var results = new List<(bool IsUncertain, double Deviations)>();
        var screens = new List<(double Seconds, double Unproved)>();
        foreach (var row in bench.Table("bbm", "expected.tsv"))
        {
            BooleanNetwork network = ModelFile.Load(row["path"]).Network;
            string[] regulated = [.. Enumerable.Range(0, network.Size).Where(gene => !network.IsInput(gene)).Select(network.IdOf)];
            string to = $"{regulated[random.Next(regulated.Length)]}={random.Next(2)}", kind = random.Next(2) == 0 ? "permanent" : "temporary";
            Measured run = bench.Tool("screen", row["path"], "--to", to, "--perturbation", kind, "--max-genes", "1", "--threads", "1", "--json");
            JsonNode[] rows = [.. run.Json["rows"]!.AsArray().OfType<JsonNode>()];
            screens.Add((run.CpuSeconds, rows.Average(set => (set.At("oscillating") + set.At("unsettled")) / set.At("success.runs"))));
            foreach (JsonNode set in rows.OrderBy(_ => random.Next()).Take(RowsJudged))
            {
                string hold = string.Join(',', set["set"]!.AsObject().Select(gene => $"{gene.Key}={gene.Value}"));
                double judged = bench.Holds("treat", row["path"], "-", "any", to, $"{CellsJudged}", $"{kind}:{hold}").Number("success");
                double ours = set.At("success.estimate"), pooled = (ours + judged) / 2;
                double noise = Math.Sqrt(pooled * (1 - pooled) * (1 / set.At("success.runs") + 1.0 / CellsJudged));
                results.Add((noise > 0, noise > 0 ? Math.Abs(ours - judged) / noise : 0));
                if (results[^1].Deviations > 3.5)
                    Console.WriteLine($"{row["file"]} {kind} {hold} to {to}: the judge has {judged}, {set.ToJsonString()}");
            }
            if (screens[^1] is { Seconds: > 5 } or { Unproved: > 0.1 }) Console.WriteLine($"{row["file"]} {kind} {to}: {screens[^1]}");
        }
        if (results.Count == 0) return;

        double[] seconds = [.. screens.Select(screen => screen.Seconds).Order()];
        Header("Models", "Rows", "Not both 0 or both 1", "Beyond 1.96 deviations", "Beyond 3.5", "Cells without proof", "Median seconds", "Longest");
        Row(screens.Count, results.Count, results.Count(result => result.IsUncertain), results.Count(result => result.Deviations > 1.96),
            results.Count(result => result.Deviations > 3.5), $"{screens.Average(screen => screen.Unproved):0.0%}",
            $"{seconds[seconds.Length / 2]:0.0}", $"{seconds[^1]:0.0}");
    }

    /// <summary>A process inherits the cores that it may use. Otherwise its compiler and its ranking would have a core of their own.</summary>
    private static Measured OnCores(int cores, Func<Measured> run)
    {
        if (!OperatingSystem.IsLinux()) return run();
        using var own = Process.GetCurrentProcess();
        nint all = own.ProcessorAffinity;
        own.ProcessorAffinity = ((nint)1 << cores) - 1;
        Measured result = run();
        own.ProcessorAffinity = all;
        return result;
    }
}
