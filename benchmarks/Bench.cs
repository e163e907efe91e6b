using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PbnStac.Benchmarks;

/// <summary>A finished process, with its wall time and peak memory.</summary>
internal sealed record Measured(int Code, string Out, string Error, double Seconds, double Megabytes)
{
    /// <summary>The processor time, as last seen up to 0.1 s before the end. It depends less on what else the machine is doing.</summary>
    public double CpuSeconds { get; init; }

    public JsonNode Json => Out.Length > 0 ? JsonNode.Parse(Out)! : throw new InvalidOperationException(Error);

    /// <summary>The word after a name in the oracle's output.</summary>
    public string Word(string name) => Out.Split().SkipWhile(word => word != name).ElementAt(1);

    public double Number(string name) => Bench.Number(Word(name));
}

/// <summary>The reference folder, the tool and the oracle.</summary>
internal sealed class Bench(string folder, string[] only) : IDisposable
{
    public static readonly string[] Seeds = ["1", "2", "3"];

    private readonly string scratch = Directory.CreateTempSubdirectory("pbnstac-bench-").FullName;
    private readonly string tool = Environment.GetEnvironmentVariable("PBNSTAC_TOOL")
        ?? Path.Combine(AppContext.BaseDirectory, "..", "..", "Cli", new DirectoryInfo(AppContext.BaseDirectory).Name, "pbnstac");

    public string RunFolder => Scratch("run");

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static void Header(params string[] names) =>
        Console.WriteLine($"\n| {string.Join(" | ", names)} |\n|{string.Concat(names.Select(_ => " --- |"))}");

    public static void Row(params object?[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>The mean, with the range where the values differ.</summary>
    public static string Spread(IEnumerable<double> values, string format)
    {
        double[] all = [.. values.Where(double.IsFinite)];
        if (all.Length == 0) return "-";
        string Show(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        return Show(all.Min()) == Show(all.Max()) ? Show(all[0]) : $"{Show(all.Average())} ({Show(all.Min())} to {Show(all.Max())})";
    }

    public string Scratch(string name) => Path.Combine(scratch, name);

    public bool Wants(string file) => only.Length == 0 || only.Any(prefix => file.StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>The file of a model whose name starts so.</summary>
    public string Model(string group, string prefix) =>
        Directory.GetFiles(Path.Combine(folder, "models", group), prefix + "*")
            .OrderBy(path => !path.EndsWith(".bnet", StringComparison.Ordinal)).First();

    /// <summary>The wanted rows of a table, each with its model's full path under "path".</summary>
    public List<Dictionary<string, string>> Table(string group, string name)
    {
        string[][] lines = [.. File.ReadLines(Path.Combine(folder, "models", group, name)).Select(line => line.Split('\t'))];
        return [.. lines.Skip(1).Where(row => Wants(row[0]))
            .Select(row => lines[0].Zip(row).Append(("path", Path.Combine(folder, "models", group, row[0]))).ToDictionary())];
    }

    public Measured Tool(params string[] arguments) => Run(tool, arguments);

    public Measured Train(string model, params string[] arguments) => Tool(["train", model, "--out", RunFolder, "--force", "--json", .. arguments]);

    /// <summary>Trains into a folder of this name. The options in PBNSTAC_TRAIN are added to those given, or replace them.</summary>
    /// <remarks>A run that is kept under PBNSTAC_RUNS is not trained again, so a long suite can be done in parts.</remarks>
    public (string Folder, Measured Run) TrainOnce(string name, string model, params string[] arguments)
    {
        string runs = Directory.CreateDirectory(Environment.GetEnvironmentVariable("PBNSTAC_RUNS") ?? scratch).FullName;
        string run = Path.Combine(runs, name), note = run + ".json";
        if (File.Exists(note)) return (run, JsonSerializer.Deserialize<Measured>(File.ReadAllText(note))!);

        string[] added = Environment.GetEnvironmentVariable("PBNSTAC_TRAIN")?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        IEnumerable<string> own = arguments.Chunk(2)
            .Where(option => option[0] == "--setting" || !added.Contains(option[0])).SelectMany(words => words);
        Measured trained = Tool(["train", model, "--out", run, "--force", "--json", .. own, .. added]);
        File.WriteAllText(note, JsonSerializer.Serialize(trained));
        return (run, trained);
    }

    public Measured Oracle(params string[] arguments) => Judge("oracle", arguments);

    /// <summary>The oracle's counterpart for held genes.</summary>
    public Measured Holds(params string[] arguments) => Judge("holds", arguments);

    /// <summary>The oracle's replay of an agent of the last run.</summary>
    public Measured Replay(string model, string agent, int pairs, string? run = null)
    {
        Tool("evaluate", run ?? RunFolder, "--agent", agent, "--runs", "1", "--policy", Scratch("policy.csv"));
        return Oracle("replay", model, Scratch("policy.csv"), $"{Math.Clamp(200_000 / pairs, 20, 2000)}");
    }

    public void Dispose() => Directory.Delete(scratch, recursive: true);

    private Measured Judge(string name, string[] arguments)
    {
        if (Environment.GetEnvironmentVariable("PBNSTAC_JUDGES") is { } built) return Run(Path.Combine(built, name), arguments);
        if (!File.Exists(Scratch(name)))
            Run("g++", ["-O3", "-march=native", "-std=c++20", Path.Combine(folder, "tools", name + ".cpp"), "-o", Scratch(name)]);
        return Run(Scratch(name), arguments);
    }

    private static Measured Run(string program, string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        long peak = 0;
        double cpuSeconds = 0;
        while (!process.WaitForExit(100))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
                cpuSeconds = process.TotalProcessorTime.TotalSeconds;
            }
            catch (Exception ended) when (ended is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It ended just now.
            }
        }
        double seconds = clock.Elapsed.TotalSeconds;
        return new(process.ExitCode, output.Result, error.Result, seconds, peak / 1e6) { CpuSeconds = cpuSeconds };
    }
}

internal static class JsonFigures
{
    /// <summary>The number at a path such as <c>network.mean_length</c>; NaN where it is null.</summary>
    public static double At(this JsonNode node, string path) =>
        (double?)path.Split('.').Aggregate((JsonNode?)node, (inner, name) => inner?[name]) ?? double.NaN;

    /// <summary>The held genes of a step or a control set, each as <c>GENE=value</c>.</summary>
    public static IEnumerable<string> HeldGenes(this JsonNode node) => node["set"]!.AsObject().Select(hold => $"{hold.Key}={hold.Value}");
}
