using System.Numerics;
using System.Runtime.CompilerServices;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search.Beam;

/// <summary>What a few runs showed of one intervention.</summary>
/// <param name="Flips">The intervention.</param>
/// <param name="Value">Its cost and the mean worth of its ends, given that it is repeated until the cell moves.</param>
/// <param name="Best">The best end seen.</param>
/// <param name="End">A hash of that end.</param>
/// <param name="LooksSure">Whether all runs ended alike, or all at the goal.</param>
/// <param name="LooksDone">Whether every run had the goal's values.</param>
/// <param name="HasHit">Whether any run had.</param>
internal sealed record Screened(Intervention Flips, double Value, NetworkState Best, ulong End, bool LooksSure, bool LooksDone, bool HasHit);

/// <summary>The worth of a state that is not at the goal; lower is better.</summary>
internal delegate double Worth(ReadOnlySpan<ulong> state);

/// <summary>Runs interventions in one rest, 512 at a time, and judges them by the states in which they end, with no check of attractors.</summary>
internal sealed class CandidateScreen(DecisionProcess mdp, LaneBatch batch, int rest)
{
    private readonly Pattern goal = mdp.Problem.Question!.Goal.Pattern;
    private readonly Pattern home = mdp.RestingStates[rest].View;
    private readonly Pattern[] avoided = [.. mdp.Problem.Limits.Avoid];
    private readonly int width = mdp.Network.WordCount;

    public static ulong Hash(ReadOnlySpan<ulong> state)
    {
        ulong hash = 0;
        foreach (ulong word in state) hash = Rng.Mix(hash ^ word);
        return hash;
    }

    /// <summary>The number of genes in the mask on which two states differ.</summary>
    public static int Differences(ReadOnlySpan<ulong> a, NetworkState b, NetworkState mask)
    {
        int count = 0;
        for (int w = 0; w < a.Length; w++) count += BitOperations.PopCount((a[w] ^ b.Words[w]) & mask.Words[w]);
        return count;
    }

    /// <summary>The interventions that moved the cell, and never to an avoided cell type.</summary>
    public List<Screened> Run(IEnumerable<Intervention> candidates, int runs, Worth worth)
    {
        var screened = new List<Screened>();
        foreach (Intervention[] chunk in candidates.Chunk(Lanes.Count))
        {
            var tallies = new LaneTally[chunk.Length];
            var bestEnds = new ulong[chunk.Length * width];
            batch.Load(Array.ConvertAll(chunk, flips => new Trial(rest, flips)));
            for (int run = 0; run < runs; run++)
            {
                batch.RunBriefly();
                Note(tallies, bestEnds, worth);
            }

            foreach (var (lane, tally) in tallies.Index())
            {
                if (tally.Moves == 0 || tally.IsAvoided) continue;
                var best = new NetworkState(mdp.Network.Size, bestEnds[(lane * width)..((lane + 1) * width)]);
                double value = (mdp.CostOf(chunk[lane]) * runs + tally.Worth) / tally.Moves;

                // An oscillation ends in another state each time, so only a proper measurement can say whether the step is sure.
                bool looksSure = tally.Hits == runs || tally.Oscillates || (tally.Moves == runs && !tally.Disagrees);
                screened.Add(new Screened(chunk[lane], value, best, Hash(best.Words), looksSure, LooksDone: tally.Hits == runs,
                    HasHit: tally.Hits > 0));
            }
        }
        return screened;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Note(LaneTally[] tallies, ulong[] bestEnds, Worth worth)
    {
        for (int lane = 0; lane < tallies.Length; lane++)
        {
            ref LaneTally tally = ref tallies[lane];
            ReadOnlySpan<ulong> end = batch.StateOf(lane);
            Span<ulong> best = bestEnds.AsSpan(lane * width, width);
            bool isHit = goal.Contains(end);
            if (!isHit && home.Contains(end)) continue;

            bool isRepeat = tally.Moves > 0 && end.SequenceEqual(best);
            double value = isRepeat ? tally.BestWorth : isHit ? 0 : worth(end);
            tally.Disagrees |= tally.Moves > 0 && !isRepeat;
            tally.Oscillates |= batch.IsMoving(lane);
            tally.IsAvoided |= !batch.IsMoving(lane) && IsAvoided(end);
            tally.Hits += isHit ? 1 : 0;
            tally.Worth += value;
            if (tally.Moves++ > 0 && value >= tally.BestWorth) continue;
            tally.BestWorth = value;
            end.CopyTo(best);
        }
    }

    private bool IsAvoided(ReadOnlySpan<ulong> state)
    {
        foreach (Pattern pattern in avoided)
            if (pattern.Contains(state)) return true;
        return false;
    }

    private record struct LaneTally(int Moves, int Hits, double Worth, double BestWorth, bool Disagrees, bool Oscillates, bool IsAvoided);
}
