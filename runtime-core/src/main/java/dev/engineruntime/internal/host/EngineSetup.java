package dev.engineruntime.internal.host;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.GroupOptions;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The settings of a runtime, and what its host lends it. Each setting means what the key of the same name does. */
public interface EngineSetup {

    FailurePolicyOptions failurePolicy();

    HostedOptions defaults();

    GroupOptions rootGroup();

    /** Declares the group, if this is its first mention. */
    GroupOptions group(String name);

    void concurrent(boolean concurrent);

    void dynamicEnabled(boolean enabled);

    void maxDynamicModules(int modules);

    void checkConcurrency(int blockingChecks);

    void storyCapacity(int events);

    void liveWhenFailed(LiveWhenFailed choice);

    void stallTimeout(Duration timeout);

    /** Zero by default, as suits a host with no server. */
    void drainDelay(Duration delay);

    /** Zero by default, as suits a host with no server. */
    void requestTimeout(Duration timeout);

    /** For participants, who are awaited with no server too. A timeout that is absent follows the first. */
    void participantTimeouts(Duration requests, @Nullable Duration streams, @Nullable Duration tasks);

    void refuseRequests(boolean refuse);

    /** Replaces the system's clock. */
    void clock(EngineClock clock);

    void hookObserver(HookObserver observer);

    /** Carries out a {@code shutdown} escalation, on a thread of its own that keeps the JVM alive. */
    void onShutdown(BiConsumer<HostedEngine, EngineFailure> owner);
}
