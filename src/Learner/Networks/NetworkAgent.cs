using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The network alone, on the CPU, with a snapshot of the learner's weights.</summary>
internal sealed class NetworkAgent : IAgent, IDisposable
{
    private readonly DecisionProcess mdp;

    public NetworkAgent(DecisionProcess mdp, TrainingSettings settings, float[] weights)
    {
        this.mdp = mdp;
        Network = Bdq.Create(mdp, settings, CPU);
        Load(weights);
    }

    public Bdq Network { get; }

    public void Load(float[] weights) => Torch.Fill(Network.Parameters, weights);

    public Intervention?[] Choose(IReadOnlyList<RestingState> states, Goal goal)
    {
        if (states.Count == 0) return [];
        var rows = Experience.Empty(Network.Genes, Network.Branches, states.Count);
        for (int row = 0; row < states.Count; row++)
        {
            rows.Put(row, Experience.State, states[row].View);
            rows.Put(row, Experience.Goal, goal.Pattern);
        }
        Network.Act(rows).CopyTo(rows.Choices, 0);

        var chosen = new Intervention?[states.Count];
        for (int row = 0; row < states.Count; row++)
        {
            Intervention flips = Network.Actions.Decode(states[row].View, rows.ActionAt(row));
            if (mdp.Allows(states[row].View, flips)) chosen[row] = flips;
        }
        return chosen;
    }

    public void Dispose() => Network.Dispose();
}
