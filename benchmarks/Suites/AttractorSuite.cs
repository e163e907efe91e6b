using System.Text.Json.Nodes;
using PbnStac.Models;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Lists the attractors of every published model, and checks the counts and that nothing listed is transient.</summary>
internal static class AttractorSuite
{
    private const int Bound = 10_000, OscillationsWalked = 20, StepsPerWalk = 200_000;

    public static void Run(Bench bench, string inputs)
    {
        var results = new List<(Measured Run, bool IsRight, bool IsCut, bool IsProved)>();
        foreach (var model in bench.Table("bbm", "expected.tsv"))
        {
            Measured run = bench.Tool("attractors", model["path"], "--inputs", inputs, "--json");
            JsonNode list = run.Json;
            JsonArray attractors = list["attractors"]!.AsArray();
            bool isCut = attractors.Count == Bound && (bool)list["cut_short"]!;
            bool isProved = (bool)list["complete"]! && attractors.All(attractor => (bool)attractor!["proved"]!);
            string? fault = Fault(model, inputs == "free", list);
            if (fault is not null || run.Seconds > 10 || !(isProved || isCut))
                Console.WriteLine($"{model["file"]}: {fault ?? "right"}, {(isProved ? "proved" : "not proved")}, {run.Seconds:0.0} s");
            results.Add((run with { Out = "" }, fault is null, isCut, isProved));
        }

        double[] seconds = [.. results.Select(result => result.Run.Seconds).Order()];
        Header("Inputs", "Right", "Past the bound", "Proved complete", "Median seconds", "Longest", "Peak MB");
        Row(inputs, $"{results.Count(result => result.IsRight)} of {seconds.Length}", results.Count(result => result.IsCut),
            results.Count(result => result.IsProved),
            $"{seconds[seconds.Length / 2]:0.00}", $"{seconds[^1]:0.0}", $"{results.Max(result => result.Run.Megabytes):0}");
    }

    private static string? Fault(Dictionary<string, string> model, bool isFree, JsonNode list)
    {
        Pattern[] patterns = [.. list["attractors"]!.AsArray().Select(attractor => Pattern.Parse((string)attractor!["pattern"]!))];
        int fixedPoints = patterns.Count(pattern => pattern.IsState);
        bool hasAll = (bool)list["fixed_points_complete"]!, isCut = (bool)list["cut_short"]!;
        if (model[isFree ? "fixed_points" : "fixed_points_inputs_off"] is { Length: > 0 } expected
            && (Number(expected) > Bound ? hasAll || !isCut : !hasAll || fixedPoints != Number(expected)))
            return $"{fixedPoints} fixed points, not {expected}";
        if (isFree && model["attractors"].Length > 0 && patterns.Length != Number(model["attractors"]))
            return $"{patterns.Length} attractors, not {model["attractors"]}";
        if (isFree && model["oscillates"] == "yes" && fixedPoints == patterns.Length && !isCut) return "no oscillation";

        BooleanNetwork network = ModelFile.Load(model["path"]).Network;
        var random = new Random(1);
        return patterns.Where(pattern => pattern.IsState).Take(OscillationsWalked)
            .Concat(patterns.Where(pattern => !pattern.IsState).Take(OscillationsWalked))
            .Any(pattern => !Lasts(network, pattern, list, random)) ? "a transient state is listed" : null;
    }

    // A plain walk on the rules as written, so that it shares nothing with the kernels.
    private static bool Lasts(BooleanNetwork network, Pattern pattern, JsonNode list, Random random)
    {
        JsonNode? listed = list["attractors"]!.AsArray()
            .First(attractor => (string)attractor!["pattern"]! == pattern.ToString())!["states"]!.AsArray().FirstOrDefault();
        NetworkState state = listed is null
            ? NetworkState.Create(network.Size, g => pattern[g] ?? random.Next(2) == 0)
            : NetworkState.Parse((string)listed!);
        bool Changes(int gene) => network.Genes[gene].Rules.Any(rule => rule.Function.Evaluate(state) != state[gene]);

        int[] varying = pattern.Free.GenesOn();
        long cost = 1
            + varying.Sum(gene => (long)network.Genes[gene].Rules.Sum(rule => rule.Function.Code.Length)) / Math.Max(1, varying.Length) / 16;
        for (int step = 0; varying.Length > 0 && step < StepsPerWalk / cost; step++)
            if (varying[random.Next(varying.Length)] is int gene && Changes(gene)) state = state.Flip(gene);
        return !pattern.HeldGenes().Any(Changes) && (pattern.IsState || varying.Any(Changes));
    }
}
