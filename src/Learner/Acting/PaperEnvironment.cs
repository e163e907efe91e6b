using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The paper's environment: the cell rests in whatever state PASIP has listed, transient or not.</summary>
internal sealed class PaperEnvironment(CellSimulator simulator, PasipSettings settings) : IEnvironment
{
    private readonly StateSet listed = new(simulator.Mdp.Network.Size);
    private readonly List<int> registered = [];
    private readonly Pasip pasip = new(simulator.Cell, simulator.Mdp.Network.Size, settings);
    private readonly TreatedCell treated = new(simulator.Mdp.Catalog.Checker, simulator.Cell, simulator.Rng);

    public List<VisitCounts> Reports { get; } = [];

    public void Register(IEnumerable<NetworkState> entries) => registered.AddRange(entries.Select(entry => listed.Add(entry.Words)));

    public (int State, Goal Goal)? Reset()
    {
        Question? question = simulator.Mdp.Problem.Question;
        if (question is null && registered.Count < 2) return null;
        for (int draw = 0; draw < IEnvironment.MostDraws; draw++)
        {
            int source = question is null ? simulator.Rng.Pick(registered) : listed.Add(simulator.Rng.Pick(question.Sources).Words);
            Goal goal = question is null ? GoalOf(simulator.Rng.Pick(registered)) : new Goal(question.Goal.Pattern);
            if (!goal.IsMetBy(GoalOf(source))) return (source, goal);
        }
        return null;
    }

    public int Step(int state, Intervention flips)
    {
        simulator.Cell.Load(listed[state]);
        if (!Intervene(state, flips)) return IEnvironment.Failed;
        for (int history = 0; history < settings.MostHistories; history++)
        {
            if (pasip.Watch(listed) is not { } counts)
            {
                int next = listed.IndexOf(simulator.Cell.Words);
                return simulator.Mdp.IsAvoided(ViewOf(next)) ? IEnvironment.Failed : next;
            }

            // The cell may rest in these states at once. They become sources and targets when the registry passes them on.
            if (counts.Listed(settings).Any()) Reports.Add(counts);
            foreach (NetworkState found in counts.Listed(settings)) listed.Add(found.Words);
        }
        return IEnvironment.Failed;
    }

    public Pattern ViewOf(int state) => Pattern.Of(listed.StateAt(state));

    public Goal GoalOf(int state) => new(ViewOf(state), listed.StateAt(state));

    /// <summary>The paper has no holds. They last until a checked attractor of the held network, and PASIP watches from the release on.</summary>
    private bool Intervene(int state, Intervention flips)
    {
        Switches switches = simulator.Mdp.Switches;
        if (switches.AreHolds) return flips.Genes.Length == 0 || treated.HoldAndRelease(switches.TreatmentOf(ViewOf(state), flips).Values);
        foreach (int gene in simulator.Mdp.Problem.Network.ChangedBy(flips.Genes, listed[state])) simulator.Cell.Flip(gene);
        return true;
    }
}
