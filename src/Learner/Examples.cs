using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Learner;

/// <summary>The refined strategy's choices as examples for the network, drawn more often where the network still gets them wrong.</summary>
internal sealed class Examples
{
    // A wider range spends more of a batch on what is still wrong, but lets what has been learnt be forgotten.
    private const float LeastPriority = 0.1f, MostPriority = 2;

    private readonly Strategy strategy;
    private readonly int[] choices;
    private readonly float[] priorities;

    public Examples(Strategy strategy)
    {
        this.strategy = strategy;
        choices = [.. Enumerable.Range(0, strategy.Choices.Length).Where(choice => strategy.Choices[choice] >= 0)];
        priorities = [.. choices.Select(_ => MostPriority)];
    }

    public int Count => choices.Length;

    /// <summary>Fills rows with examples, and returns their numbers.</summary>
    public int[] Draw(Experience rows, int first, int count, ActionSpace actions, Rng rng)
    {
        var drawn = new int[count];
        for (int i = 0; i < count; i++)
        {
            drawn[i] = DrawByPriority(rng);

            var (goal, state) = Math.DivRem(choices[drawn[i]], strategy.States.Length);
            rows.Put(first + i, Experience.State, strategy.States[state].View);
            rows.Put(first + i, Experience.Goal, strategy.Goals[goal].Pattern);
            rows.PutAction(first + i, strategy.ChoiceAt(state, goal)!.Flips.Genes, actions.None);
        }
        return drawn;
    }

    public void UpdatePriorities(int[] drawn, float[] losses)
    {
        for (int i = 0; i < drawn.Length; i++) priorities[drawn[i]] = Math.Min(MostPriority, LeastPriority + losses[i]);
    }

    // Rejection sampling.
    private int DrawByPriority(Rng rng)
    {
        while (true)
        {
            int example = rng.Below(Count);
            if (rng.Unit() * MostPriority <= priorities[example]) return example;
        }
    }
}
