using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Treats single cells with held genes, by the model's own chances and each independently of the others. Not thread-safe.</summary>
internal sealed class HoldSimulator
{
    // The changes of state before the cell is first asked whether it is in an attractor, and after which it counts as lost.
    private const int FirstJumps = 50, FirstJumpsPerGene = 4, MostJumps = 20_000, MostJumpsPerGene = 50;

    // A large oscillation is run for this long from a uniformly random state, to come near its long-run distribution.
    private const int MixingStepsPerGene = 32;

    private const int MostRemembered = 64;

    private readonly HoldQuestion question;
    private readonly CompiledNetwork network;
    private readonly Rng rng;
    private readonly CancellationToken stop;
    private readonly Trajectory cell;
    private readonly AttractorChecker checker;
    private readonly List<(Pattern Held, Attractor Oscillation)> met = [];

    public HoldSimulator(HoldQuestion question, Rng rng, CancellationToken stop = default)
    {
        this.question = question;
        this.rng = rng;
        this.stop = stop;
        network = question.Network;
        cell = new Trajectory(network, rng);
        checker = new AttractorChecker(network, stop);
    }

    /// <summary>The share of cells that arrive, each from a random one of the sources.</summary>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public Chance ChanceOf(Pattern holds, int runs) =>
        Chance.Of(Enumerable.Range(0, runs).Count(_ => Arrives(rng.Pick(question.Sources), holds)), runs);

    /// <summary>Whether one cell ends in an attractor that shows the markers steadily.</summary>
    public bool Arrives(CellSource source, Pattern holds)
    {
        stop.ThrowIfCancellationRequested();
        cell.Release();
        if (source.Attractor is { } oscillation) GoToRandomMoment(oscillation);
        else cell.Load(source.Draw(rng, network.Source).Words);

        Pattern held = question.HeldBy(holds);
        cell.Load(cell.State.With(holds).Words);
        cell.Hold(held);
        if (question.IsTemporary)
        {
            if (Settle(held, isLast: false) is not { } rest) return false;
            if (!rest.IsState) GoToRandomMoment(OscillationAt(held)!);
            cell.Hold(held = question.Ignored);
        }
        return Settle(held, isLast: true) is { } end && question.Target.Contains(end);
    }

    /// <summary>Runs the cell into an attractor and gives its pattern. In the last stage any trap space that decides the markers will do.</summary>
    private Pattern? Settle(Pattern held, bool isLast)
    {
        int moving = held.Free.CountOn();
        for (int jumps = FirstJumps + FirstJumpsPerGene * moving, made = 0; made < MostJumps + MostJumpsPerGene * moving; made += jumps, jumps *= 2)
        {
            if (cell.Run(jumps)) return Pattern.Of(cell.State);
            if (OscillationAt(held) is { } known) return known.Pattern;
            Pattern trapSpace = network.TrapSpaceAround(Pattern.Of(cell.State), held);
            if (isLast && (question.Target.Contains(trapSpace) || question.WrongIn(trapSpace).Length > 0)) return trapSpace;

            Attractor reached = checker.Follow(cell.State, held);
            if (reached.IsFixedPoint || !reached.Contains(cell.Words) || reached.MayBeTransient) continue;
            if (met.Count == MostRemembered) met.RemoveAt(0);
            met.Add((held, reached));
            return reached.Pattern;
        }
        return null;
    }

    private Attractor? OscillationAt(Pattern held)
    {
        foreach (var (under, oscillation) in met)
            if (oscillation.Contains(cell.Words) && under == held) return oscillation;
        return null;
    }

    private void GoToRandomMoment(Attractor oscillation)
    {
        if (oscillation.Stationary is { } shares)
        {
            int index = 0;
            for (double left = rng.Unit(); index + 1 < shares.Length && (left -= shares[index]) >= 0;) index++;
            cell.Load(oscillation.StateAt(index).Words);
            return;
        }
        int[] varying = oscillation.Pattern.Free.GenesOn();
        cell.Load(oscillation.RandomState(rng).Words);

        // Where every update changes the state, a fixed number of them would give only states of one parity.
        cell.StepAmong(varying, MixingStepsPerGene * varying.Length + rng.Below(2));
    }
}
