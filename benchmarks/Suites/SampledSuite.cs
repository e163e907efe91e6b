using PbnStac.Control;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Storage;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Training on sampled pairs, judged on pairs that the oracle draws, beside its greedy search.</summary>
internal static class SampledSuite
{
    private const string GreedySeconds = "2", ReplayRuns = "200";
    private const int Pairs = 100, PairsOfLargest = 30, LargestGenes = 500, PairsToPlan = 20, RunsOfOwnCheck = 10;
    private const double MostFailures = 0.01;

    // Ten models, of which the last five have over 150 genes; the largest; one in which most random starts oscillate;
    // and three that played no part in choosing the method.
    private static readonly string[] Models =
        ["130", "072", "080", "118", "116", "122", "050", "144", "240", "124", "252", "018", "132", "260", "242"];

    private static readonly string[] ModelsForSimulators = ["050", "144", "240"];

    /// <summary>What <c>plan RUN --agent network</c> does, without a process for each pair.</summary>
    public static void NetworkAlone(Bench bench)
    {
        Header("Model", "Genes", "Updates", "Seconds", "CPU seconds", "Peak MB", "Greedy solves", "Network, of those", "Length", "Greedy's",
            "Untrained", "Its length", "Greedy's");
        foreach (string name in Models.Where(bench.Wants))
        {
            string model = bench.Model("bbm", name);
            var (folder, trained) = Train(bench, name);
            RunData run = RunFolder.Load(folder);
            int genes = run.Request.Problem.Network.Size;
            Question[] questions = [.. Drawn(bench, model).Take(genes > LargestGenes ? PairsOfLargest : Pairs)];
            Question[] solvable = Array.FindAll(questions, question => question.Greedy is not null);

            PolicyNetwork network = run.Request.PolicyOf(run.Checkpoint);
            Row([name, genes, trained.Json.At("updates"), $"{trained.Seconds:0}", $"{trained.CpuSeconds:0}", $"{trained.Megabytes:0}",
                $"{solvable.Length} of {questions.Length}", .. Judged(bench, model, run, network, solvable),
                .. Judged(bench, model, run, Untrained(network), solvable)]);
        }
    }

    public static void GuidedSearch(Bench bench)
    {
        Header("Model", "`plan MODEL`", "CPU seconds", "`plan RUN`", "CPU seconds", "Shorter", "Longer");
        foreach (string name in Models.Where(bench.Wants))
        {
            string model = bench.Model("bbm", name), folder = Train(bench, name).Folder;
            var plans = Drawn(bench, model).Where(question => question.Greedy is not null).Take(PairsToPlan)
                .Select(question => (Plain: Plan(bench, model, model, question), Guided: Plan(bench, model, folder, question))).ToArray();

            // Two replays of one gamble differ by about this much.
            const double Noise = 0.1;
            Row(name, $"{plans.Average(both => both.Plain.Length):0.00}", $"{plans.Average(both => both.Plain.CpuSeconds):0.0}",
                $"{plans.Average(both => both.Guided.Length):0.00}", $"{plans.Average(both => both.Guided.CpuSeconds):0.0}",
                plans.Count(both => both.Guided.Length < both.Plain.Length - Noise),
                plans.Count(both => both.Guided.Length > both.Plain.Length + Noise));
        }
    }

    /// <summary>The same updates with the examples of more simulators, by the tool's own evaluation.</summary>
    public static void Simulators(Bench bench)
    {
        Header("Model", "Simulators", "Examples", "Steps more than the quick search", "Failures", "CPU seconds");
        foreach (string name in ModelsForSimulators.Where(bench.Wants))
        {
            foreach (int simulators in new[] { 1, 8 })
            {
                Measured[] runs = [.. Seeds.Select(seed => bench.TrainOnce($"simulators-{simulators}-{name}-{seed}", bench.Model("bbm", name),
                    "--simulators", $"{simulators}", "--seed", seed, "--setting", "max_updates=1000").Run)];
                string Figure(string path, string format) => Spread(runs.Select(run => run.Json.At(path)), format);
                string excess = Spread(runs.Select(run => run.Json.At("network.mean_length") - run.Json.At("refined.mean_length")), "0.00");
                Row(name, simulators, Figure("transitions", "0"), excess, Figure("network.failure_rate", "0.0%"),
                    $"{runs.Average(run => run.CpuSeconds):0}");
            }
        }
    }

    /// <summary>Pairs of fixed points that the oracle draws. PBNSTAC_PAIR_SEED gives others.</summary>
    public static IEnumerable<(string Source, string Target)> PairsOf(Bench bench, string model)
    {
        int first = (int)Number(Environment.GetEnvironmentVariable("PBNSTAC_PAIR_SEED") ?? "1001");
        return Enumerable.Range(first, 10 * Pairs).Select(seed => bench.Oracle("pair", model, $"{seed}"))
            .Where(drawn => drawn.Code == 0)
            .Select(drawn => (Source: drawn.Word("source"), Target: drawn.Word("target")))
            .Where(pair => pair.Source != pair.Target);
    }

    private static (string Folder, Measured Run) Train(Bench bench, string name) =>
        bench.TrainOnce($"sampled-{name}", bench.Model("bbm", name), "--time", "3m", "--simulators", "2");

    /// <summary>The simplest rival: with only its shared gates open, a network follows the relaxed plan, due genes first.</summary>
    private static PolicyNetwork Untrained(PolicyNetwork trained)
    {
        IEnumerable<float> WeightsOf(PolicyPart part) =>
            Enumerable.Repeat(part == PolicyPart.SharedGates ? 1f : 0, trained.Shape.SizeOf(part).Rows * trained.Shape.SizeOf(part).Columns);
        return new(trained.Core, trained.Shape.Hidden, [.. Enum.GetValues<PolicyPart>().SelectMany(WeightsOf)]);
    }

    private static IEnumerable<Question> Drawn(Bench bench, string model) => PairsOf(bench, model).Select(pair =>
    {
        Measured greedy = bench.Oracle("greedy", model, pair.Source, pair.Target, GreedySeconds);
        return new Question(pair.Source, pair.Target, greedy.Code == 0 ? greedy.Number("length") : null);
    });

    /// <summary>The pairs solved, their mean length, and greedy's on the same pairs.</summary>
    private static object[] Judged(Bench bench, string model, RunData run, PolicyNetwork network, Question[] questions)
    {
        var solved = questions.Select(question => (question.Greedy, Length: Alone(bench, model, run.Request.Problem, network, question)))
            .Where(result => result.Length is not null).ToArray();
        return [solved.Length, $"{solved.Average(result => result.Length):0.000}", $"{solved.Average(result => result.Greedy):0.000}"];
    }

    private static double? Alone(Bench bench, string model, Problem trained, PolicyNetwork policy, Question question)
    {
        BooleanNetwork network = trained.Network;
        Problem asked = new ProblemBuilder(network, trained.Limits, new AttractorOptions(), CancellationToken.None) { IsForPlan = true }
            .Ask(trained, Selector.Parse(question.Source, network), Selector.Parse(question.Target, network));
        var plans = AgentPlans.Of(asked, policy, new PlanOptions { Runs = RunsOfOwnCheck, Threads = 1 }, CancellationToken.None);
        File.WriteAllLines(bench.Scratch("steps.csv"), StepTable.Rows(network, plans, seed: 1)
            .Select(row => $"{network.Format(row.State)},{string.Join(' ', row.Step.Flips.Select(flip => network.IdOf(flip.Gene.Index)))}")
            .Prepend("state,flips"));
        return Replayed(bench, model, question);
    }

    private static (double Length, double CpuSeconds) Plan(Bench bench, string model, string source, Question question)
    {
        File.WriteAllText(bench.Scratch("steps.csv"), "state,flips\n");
        Measured run = bench.Tool("plan", source, "--from", question.Source, "--to", question.Target, "--alternatives", "0", "--steps",
            bench.Scratch("steps.csv"), "--threads", "1", "--json");
        return (Replayed(bench, model, question) ?? double.PositiveInfinity, run.CpuSeconds);
    }

    private static double? Replayed(Bench bench, string model, Question question)
    {
        Measured replay = bench.Oracle("reach", model, bench.Scratch("steps.csv"), question.Source, question.Target, ReplayRuns);
        return replay.Number("failure_rate") <= MostFailures ? replay.Number("mean_length") : null;
    }

    private sealed record Question(string Source, string Target, double? Greedy);
}
