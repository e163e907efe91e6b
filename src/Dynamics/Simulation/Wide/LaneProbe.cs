using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PbnStac.Dynamics.Simulation.Wide.WideProgram;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>Asks of a supposed attractor: if this gene ever had that value, could updates of other genes then change one that is steady?</summary>
/// <remarks>Any order of updates is possible, so the gene may wait while its value spreads. Each other gene is updated once at most.</remarks>
internal sealed class LaneProbe(WideLanes lanes)
{
    // The value is spread from this many genes. More proves little more, and takes longer.
    private const int MostGenesFollowed = 12;

    private readonly WideRule[][] rulesOf = lanes.Program.RulesOf;
    private readonly int[][] children = lanes.Network.Children;
    private readonly List<(int Gene, Vector256<ulong> Lanes)> trail = [];

    /// <summary>The lanes, of the open ones, in which they could. In those that are open, the gene must have either value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<ulong> Upsets(PossibleValues values, Vector256<ulong> open, int probed, bool on)
    {
        Vector256<ulong> upset = Vector256<ulong>.Zero;
        Assume(values, probed, toOn: on ? open : default, toOff: on ? default : open);
        for (int next = 0; next < Math.Min(trail.Count, MostGenesFollowed); next++)
        {
            foreach (int child in children[trail[next].Gene])
            {
                // One rule is enough for a possible path. A second could contradict what the first has set, which would upset nothing.
                if (child == probed || rulesOf[child] is not [WideRule rule, ..]) continue;
                uint own = OffsetOf(child);
                values.Evaluate(rule);
                Vector256<ulong> live = Vector256.AndNot(open, upset | values.Held(own));
                Vector256<ulong> rises = Vector256.AndNot(live, values.Off(rule.Result)), falls = Vector256.AndNot(live, values.On(rule.Result));
                upset |= Vector256.AndNot(rises, values.On(own)) | Vector256.AndNot(falls, values.Off(own));
                Vector256<ulong> unknown = values.Either(own);
                if (((rises | falls) & unknown) != Vector256<ulong>.Zero) Assume(values, child, rises & unknown, falls & unknown);
            }
        }
        foreach ((int gene, Vector256<ulong> assumed) in trail)
        {
            values.On(OffsetOf(gene)) |= assumed;
            values.Off(OffsetOf(gene)) |= assumed;
        }
        trail.Clear();
        return upset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Assume(PossibleValues values, int gene, Vector256<ulong> toOn, Vector256<ulong> toOff)
    {
        values.On(OffsetOf(gene)) &= ~toOff;
        values.Off(OffsetOf(gene)) &= ~toOn;
        trail.Add((gene, toOn | toOff));
    }
}
