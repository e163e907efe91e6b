namespace PbnStac.Dynamics.Symbolic;

/// <summary>The work that a proof may do. It counts steps rather than seconds, so that a result does not depend on the machine's load.</summary>
/// <param name="steps">Operations on nodes of decision diagrams; some five million take a second.</param>
/// <param name="stop">Ends the work at once.</param>
internal sealed class Budget(long steps, CancellationToken stop = default)
{
    private Budget? whole;

    public long Spent { get; private set; }

    public bool IsUsedUp => Spent > steps || stop.IsCancellationRequested;

    /// <summary>Some of the steps, for an attempt that should not take them all.</summary>
    public Budget Share(long most) => new(most, stop) { whole = this };

    /// <exception cref="OverBudgetException">The steps are used up, or the work was stopped.</exception>
    public void Spend(long count)
    {
        Spent += count;
        whole?.Spend(count);
        if (IsUsedUp) throw new OverBudgetException();
    }
}

/// <summary>The question stays undecided. Sets made before it was thrown are still good.</summary>
internal sealed class OverBudgetException() : Exception("The proof ran out of its budget.");
