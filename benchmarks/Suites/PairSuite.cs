using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Plans between fixed points that are far apart, replayed by the oracle and set beside its greedy search.</summary>
internal static class PairSuite
{
    private const string GreedySeconds = "5", ReplayRuns = "1000";
    private const int LeastPuzzleSteps = 12, PuzzleDepths = 5;
    private const double MostFailures = 0.01;

    public static void Listed(Bench bench) => Run(bench, bench.Table("bbm", "pairs.tsv").Select(row =>
        new Question(row["path"], "listed", row["source"], row["target"], row["greedy_length"] is "" ? null : Number(row["greedy_length"]))));

    /// <summary>PBNSTAC_PAIR_SEED repeats a draw of pairs; without it each run has others.</summary>
    public static void Fresh(Bench bench)
    {
        string seed = Environment.GetEnvironmentVariable("PBNSTAC_PAIR_SEED") ?? $"{TimeProvider.System.GetUtcNow().ToUnixTimeSeconds() % 100_000}";
        Console.WriteLine($"Seed {seed}");
        Run(bench, bench.Table("bbm", "pairs.tsv").SelectMany(row => Drawn(bench, row["path"], seed)));
    }

    private static IEnumerable<Question> Drawn(Bench bench, string model, string seed)
    {
        // The oracle seeds a puzzle by its depth alone.
        int depth = LeastPuzzleSteps + (int)Number(seed) % PuzzleDepths;
        foreach (var (kind, argument) in new[] { ("pair", seed), ("puzzle", $"{depth}") })
        {
            Measured drawn = bench.Oracle(kind, model, argument);
            if (drawn.Code != 0 || drawn.Word("source") == drawn.Word("target")) continue;
            Measured greedy = bench.Oracle("greedy", model, drawn.Word("source"), drawn.Word("target"), GreedySeconds);
            yield return new Question(model, kind, drawn.Word("source"), drawn.Word("target"), greedy.Code == 0 ? greedy.Number("length") : null);
        }
    }

    private static void Run(Bench bench, IEnumerable<Question> questions)
    {
        Header("Model", "Question", "Greedy", "Length", "Lower bound", "Failures", "Seconds", "Peak MB");
        List<Result> results = [.. questions.Select(question => Plan(bench, question))];
        Result[] compared = [.. results.Where(result => result.Greedy is not null)];
        Result[] solved = [.. compared.Where(result => result.Length is not null)];
        double[] seconds = [.. compared.Select(result => result.Seconds).Order()];
        Console.WriteLine($"\nSolved {solved.Length} of the {compared.Length} that greedy solves, "
            + $"and {results.Count(result => result is { Greedy: null, Length: not null })} of the other {results.Count - compared.Length}.");
        Console.WriteLine($"Mean length {solved.Average(result => result.Length):0.00} against {solved.Average(result => result.Greedy):0.00}: "
            + $"{solved.Count(result => result.Length < result.Greedy)} shorter, {solved.Count(result => result.Length > result.Greedy)} longer, "
            + $"{solved.Count(result => result.IsShortest)} proved shortest. "
            + $"Median {seconds[seconds.Length / 2]:0.0} s, longest {seconds[^1]:0.0} s.");
    }

    private static Result Plan(Bench bench, Question question)
    {
        string steps = bench.Scratch("steps.csv");
        Measured run = bench.Tool("plan", question.Model, "--from", question.Source, "--to", question.Target, "--alternatives", "0", "--steps",
            steps, "--json");
        Measured replay = bench.Oracle("reach", question.Model, steps, question.Source, question.Target, ReplayRuns);
        var plan = run.Json["plans"]![0]!;
        double? length = run.Code == 0 && replay.Number("failure_rate") <= MostFailures ? replay.Number("mean_length") : null;
        Row(Path.GetFileName(question.Model)[..3], question.Kind, question.Greedy, $"{length:0.00}", plan["lower_bound"],
            $"{replay.Number("failure_rate"):0.0%}", $"{run.Seconds:0.0}", $"{run.Megabytes:0}");
        return new(question.Greedy, length, (bool)plan["shortest"]!, run.Seconds);
    }

    private sealed record Question(string Model, string Kind, string Source, string Target, double? Greedy);

    private sealed record Result(double? Greedy, double? Length, bool IsShortest, double Seconds);
}
