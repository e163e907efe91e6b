using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using StackExchange.Redis;

namespace PbnStac.Silo.Redis;

/// <summary>Lets Orleans's providers write to a Redis that is full.</summary>
/// <remarks>
/// Their writes are a few hundred bytes each. Without them no silo could join, no client connect and no grain be activated, so nobody could
/// list the runs or delete one.
/// </remarks>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
internal class SmallWrites : DispatchProxy
{
    /// <summary>A line of Lua. Redis tests its memory only at a script's first write, and always allows a deletion.</summary>
    public const string EvenIfFull = $"redis.call('DEL', '{ClusterRedis.ClusterName}/nothing')\n";

    private const string SetIfAbsent = EvenIfFull + "return redis.call('HSETNX', KEYS[1], ARGV[1], ARGV[2])";

    private object? target;

    public static IConnectionMultiplexer Allow(IConnectionMultiplexer connection) => Wrap(connection);

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
    {
        switch (targetMethod!.Name, args)
        {
            case (nameof(IDatabase.HashSetAsync), [RedisKey key, RedisValue field, RedisValue value, When.NotExists, _]):
                return SetIfAbsentAsync(key, field, value);
            case (nameof(IDatabase.ScriptEvaluateAsync), [string script, ..]):
                args[0] = EvenIfFull + script;
                break;
        }
        object? result = targetMethod.Invoke(target, BindingFlags.DoNotWrapExceptions, binder: null, args, culture: null);
        return result is IDatabase database ? Wrap(database) : result;
    }

    private static T Wrap<T>(T inner) where T : class
    {
        T proxy = Create<T, SmallWrites>();
        ((SmallWrites)(object)proxy).target = inner;
        return proxy;
    }

    private async Task<bool> SetIfAbsentAsync(RedisKey key, RedisValue field, RedisValue value) =>
        (bool)await ((IDatabase)target!).ScriptEvaluateAsync(SetIfAbsent, [key], [field, value]);
}
