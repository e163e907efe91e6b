using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Logic;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>A rule that can change its gene: a range of <see cref="LaneProgram.Gates"/>, of which the last gives the result.</summary>
internal readonly record struct Update(int Gene, int FirstGate, int LastGate, double Probability);

/// <summary>Draws the next gene and its rule at once, by Walker's alias method. Rules that can change nothing are never drawn.</summary>
internal sealed class RuleLottery
{
    // A sweep is stretched by up to this much for the sake of the slowest rule. More is slower on every cell of such a model.
    private const double MostStretch = 256;

    // Slot i is drawn uniformly. It gives choices[2i] below its threshold, and choices[2i + 1] from there on.
    private readonly uint[] thresholds;
    private readonly int[] choices;

    public RuleLottery(CompiledNetwork network)
    {
        LaneProgram program = network.LaneProgram;
        Updates =
        [
            .. from gene in network.Source.Held.Free.GenesOn()
               from rule in network.Rules[gene].Index()
               where !rule.Item.Exact.IsCopyOf(gene)
               let code = program.Rules[program.Genes[gene].FirstRule + rule.Index]
               select new Update(gene, code.FirstGate, code.EndGate - 1, rule.Item.Probability),
        ];
        (thresholds, choices) = AliasTable([.. Updates.Select(update => update.Probability)]);
        if (Updates.Length == 0) return;

        double total = Updates.Sum(update => update.Probability);
        double rarest = Updates.Min(update => update.Probability);
        double rarestWaitedFor = Updates.Max(update => update.Probability) / MostStretch;
        DrawsPerSweep = (int)Math.Ceiling(total / Math.Max(rarest, rarestWaitedFor));
        HasRareRules = rarest < rarestWaitedFor;
    }

    /// <summary>In the order of their genes.</summary>
    public Update[] Updates { get; }

    /// <summary>The draws in which even the slowest rule is used about once.</summary>
    public int DrawsPerSweep { get; }

    /// <summary>Whether some rule is too rare for that, so that a quiet sweep says little.</summary>
    public bool HasRareRules { get; }

    /// <summary>Fills the span with positions in <see cref="Updates"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Rng rng, Span<int> drawn)
    {
        foreach (ref int update in drawn)
        {
            ulong bits = rng.Next();
            int slot = Rng.Scale((uint)(bits >> 32), thresholds.Length);
            int isAlias = (int)((ulong)(thresholds[slot] - (long)(uint)bits) >> 63);
            update = choices[2 * slot + isAlias];
        }
    }

    private static (uint[] Thresholds, int[] Choices) AliasTable(double[] weights)
    {
        double mean = weights.DefaultIfEmpty().Average();
        double[] heights = Array.ConvertAll(weights, weight => weight / mean);
        uint[] thresholds = Array.ConvertAll(weights, _ => uint.MaxValue);
        int[] choices = [.. Enumerable.Range(0, 2 * weights.Length).Select(choice => choice / 2)];
        var low = new Stack<int>(Enumerable.Range(0, weights.Length).Where(slot => heights[slot] < 1));
        var high = new Stack<int>(Enumerable.Range(0, weights.Length).Where(slot => heights[slot] >= 1));
        while (low.TryPop(out int filled) && high.TryPop(out int giver))
        {
            thresholds[filled] = (uint)(heights[filled] * uint.MaxValue);
            choices[2 * filled + 1] = giver;
            heights[giver] -= 1 - heights[filled];
            (heights[giver] < 1 ? low : high).Push(giver);
        }
        return (thresholds, choices);
    }
}
