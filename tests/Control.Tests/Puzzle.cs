using PbnStac.Models;

namespace PbnStac.Control.Tests;

/// <summary>A seeded random question with random limits, for the product and for brute force.</summary>
internal sealed class Puzzle
{
    public Puzzle(Way way, int seed)
    {
        var random = new Random(seed);
        int genes = 5 + seed % 3;
        bool isGamble = seed % 5 == 0;
        Pads = way switch { Way.Exact => 0, Way.Wide => 60, _ => 24 };
        string zeros = new('0', Pads), stars = new('*', Pads);
        do
        {
            // Random networks seldom have risks that cannot be undone, so some get a race between two lasting fates.
            string[] race = isGamble
                ? [$"won, won | !lost & g0 & (g1 | !g2), 0.{1 + seed % 9}", $"won, won | !lost & g0, 0.{9 - seed % 9}", "lost, lost | !won & g0"]
                : [];
            Network = Networks.Of(
                [.. Networks.Padding(Pads), .. Networks.Random(random.Next(), isGamble ? genes - 2 : genes, probabilistic: seed % 2 == 1), .. race]);
            Graph = new StateGraph(Network, zeros + new string('*', genes));
        }
        while (!IsFit(way, seed));

        string[] patterns = [.. Graph.Attractors.Select(Graph.PatternOf)];
        int target = isGamble
            ? Array.FindLastIndex(patterns, pattern => pattern.EndsWith("10", StringComparison.Ordinal))
            : random.Next(patterns.Length);
        string Marker(string of)
        {
            int gene = random.GetItems(Graph.Moving.Where(g => of[g] != '*').ToArray(), 1)[0];
            return stars + string.Concat(Graph.Moving.Select(g => g == gene ? of[g] : '*'));
        }

        string avoided = Marker(patterns[(target + 1) % patterns.Length]);
        Game = new Game(Graph)
        {
            MaxFlips = way == Way.Wide ? 3 + random.Next(3) : 1 + random.Next(3),
            Forbidden = (random.Next(Graph.Count) & random.Next(Graph.Count)) | (isGamble ? 3 << (genes - 2) : 0),
            Avoid = random.Next(2) == 0 && !PlainKernel.Matches(avoided, patterns[target]) ? [avoided] : [],
            Costs = random.Next(4) == 0 ? [.. Graph.Moving.Select(_ => 0.5 * (1 + random.Next(12)))] : null,
        };
        bool byMarker = random.Next(2) == 0;
        To = byMarker ? (isGamble ? new string('*', Network.Size - 2) + "1*" : Marker(patterns[target])) : Graph.Text(Graph.Attractors[target][^1]);
        IsGoal = rest => byMarker ? PlainKernel.Matches(To, Game.Rests[rest].Pattern) : Game.Rests[rest].Owner == target;
        Limits = new Limits
        {
            MaxFlips = Game.MaxFlips,

            // Brute force finds the best with any number of retries.
            MaxSteps = Limits.MostSteps,
            Forbidden = [.. Enumerable.Range(0, Network.Size).Where(g => g < Pads ? way != Way.Wide : (Game.Forbidden >> (g - Pads) & 1) == 1)
                .Select(g => new GeneId(g))],
            Avoid = [.. Game.Avoid.Select(Pattern.Parse)],
            Costs = Game.Costs is null ? [] : [.. Enumerable.Repeat(1.0, Pads), .. Game.Costs],
        };
    }

    public int Pads { get; }

    public BooleanNetwork Network { get; }

    public StateGraph Graph { get; }

    public Game Game { get; }

    public Limits Limits { get; }

    public string To { get; }

    public Func<int, bool> IsGoal { get; }

    public int[] StartsOf(Plan plan) => [.. Game.All.Where(rest => Game.Rests[rest].Pattern == plan.Source.ToString())];

    /// <summary>The plan as brute force sees it. Flipping padding achieves nothing, so no plan may do it.</summary>
    public Dictionary<int, int> TableOf(Plan plan) => plan.Steps.ToDictionary(step => Game.RestAt(step.State.ToString()), step =>
    {
        Assert.All(step.Flips, flip => Assert.True(flip.Gene.Index >= Pads, "Padding is flipped."));
        return step.Flips.Sum(flip => 1 << (flip.Gene.Index - Pads));
    });

    // A third of the puzzles oscillate, except where padding may be flipped: that would delay the moment of rest.
    private bool IsFit(Way way, int seed)
    {
        bool oscillates = Graph.Attractors.Any(states => states.Length > 1);
        return Graph.Attractors.Length is >= 3 and <= 16 && Graph.Attractors.DistinctBy(Graph.PatternOf).Count() == Graph.Attractors.Length
            && Graph.Attractors.All(states => Graph.PatternOf(states)[Pads..].Any(value => value != '*'))
            && oscillates == (way is not (Way.Wide or Way.Reduced) && seed / 6 % 3 == 0);
    }
}
