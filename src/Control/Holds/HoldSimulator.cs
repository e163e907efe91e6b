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

    // Each set has oscillations of its own, and a large one takes seconds to find. So a cell that stays long in a trap space with more free
    // genes is taken to oscillate there, and its markers are watched. Longer waits mistake fewer slow cells, and cost every cell their time.
    private const int MostGenesFoundExactly = 32, LargeJumpsPerGene = 10, WatchedJumpsPerGene = 200;

    private const int MostRemembered = 64, LeastRuns = 100;

    private readonly HoldQuestion question;
    private readonly CompiledNetwork network;
    private readonly Rng rng;
    private readonly CancellationToken stop;
    private readonly Trajectory cell;
    private readonly AttractorChecker checker;
    private readonly List<(Pattern Held, Attractor Oscillation)> met = [];
    private long jumpsMade;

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
    /// <param name="holds">The set.</param>
    /// <param name="runs">The cells.</param>
    /// <param name="mostJumps">Fewer cells are treated, but at least a hundred, where they need more changes of state than this in all.</param>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public Chance ChanceOf(Pattern holds, int runs, long mostJumps = long.MaxValue)
    {
        int made = 0, arrived = 0;
        for (jumpsMade = 0; made < runs && (made < LeastRuns || jumpsMade < mostJumps); made++)
            arrived += Arrives(rng.Pick(question.Sources), holds) ? 1 : 0;
        return Chance.Of(arrived, made);
    }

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
            if (OscillationAt(held) is { } known) GoToRandomMoment(known);
            else Mix(rest.Free.GenesOn());
            cell.Hold(held = question.Ignored);
        }
        return Settle(held, isLast: true) is { } end && question.Target.Contains(end);
    }

    /// <summary>Runs the cell into an attractor and gives its pattern. In the last stage any trap space that decides the markers will do.</summary>
    private Pattern? Settle(Pattern held, bool isLast)
    {
        int moving = held.Free.CountOn();
        Pattern? before = null;
        for (int jumps = FirstJumps + FirstJumpsPerGene * moving, made = 0; made < MostJumps + MostJumpsPerGene * moving; made += jumps, jumps *= 2)
        {
            if (cell.Run(jumps)) return Pattern.Of(cell.State);
            jumpsMade += jumps;
            if (OscillationAt(held) is { } known) return known.Pattern;
            Pattern trapSpace = network.TrapSpaceAround(Pattern.Of(cell.State), held);
            if (isLast && (question.Target.Contains(trapSpace) || question.WrongIn(trapSpace).Length > 0)) return trapSpace;

            bool isLarge = trapSpace.Free.CountOn() > MostGenesFoundExactly;
            if (!isLarge && FindOscillation(held) is { } found) return found.Pattern;
            if (isLarge && trapSpace == before && made >= LargeJumpsPerGene * moving) return isLast ? Watch(trapSpace) : trapSpace;
            before = trapSpace;
        }
        return null;
    }

    private Attractor? FindOscillation(Pattern held)
    {
        Attractor reached = checker.Follow(cell.State, held);
        if (reached.IsFixedPoint || !reached.Contains(cell.Words) || reached.MayBeTransient) return null;
        if (met.Count == MostRemembered) met.RemoveAt(0);
        met.Add((held, reached));
        return reached;
    }

    /// <summary>The trap space, with the markers at their values if they keep them for a long while.</summary>
    private Pattern Watch(Pattern trapSpace)
    {
        for (int left = WatchedJumpsPerGene * trapSpace.Free.CountOn(); left > 0 && question.Target.Contains(cell.Words); left--, jumpsMade++)
            cell.Run(1);
        return question.Target.Contains(cell.Words) ? trapSpace.With(question.Target) : trapSpace;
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
        cell.Load(oscillation.RandomState(rng).Words);
        Mix(oscillation.Pattern.Free.GenesOn());
    }

    private void Mix(int[] varying)
    {
        // Where every update changes the state, a fixed number of them would give only states of one parity.
        if (varying.Length > 0) cell.StepAmong(varying, MixingStepsPerGene * varying.Length + rng.Below(2));
    }
}
