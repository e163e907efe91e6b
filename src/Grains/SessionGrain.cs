using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

/// <summary>A grain whose state lives in memory from the opening of a session to its close.</summary>
[PlacedByRole]
internal abstract class SessionGrain<TState> : Grain, ISessionGrain
    where TState : class
{
    private (Session Session, TState State)? open;

    protected Session Session => Opened.Session;

    protected TState State => Opened.State;

    private (Session Session, TState State) Opened => open ?? throw new StateLostException($"{GetType().Name} has lost its state.");

    /// <summary>
    /// Whether it stays until it is closed, however long it is idle. That suits the grains on the run's own silo, which cannot outlive it.
    /// </summary>
    protected virtual bool IsKept => true;

    public Task CloseAsync()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        (open?.State as IDisposable)?.Dispose();
        open = null;
        return Task.CompletedTask;
    }

    protected void Open(Session session, TState state)
    {
        open = (session, state);
        if (IsKept) DelayDeactivation(Timeout.InfiniteTimeSpan);
    }
}
