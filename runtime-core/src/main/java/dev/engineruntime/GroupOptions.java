package dev.engineruntime;

import java.time.Duration;

/**
 * The settings of a supervision group. Each is the key of that name under {@code engine.groups}.
 *
 * <pre>{@code
 * builder.group("ingest", group -> group.strategy(RestartStrategy.ONE_FOR_ALL).budget(3, Duration.ofMinutes(1)));
 * }</pre>
 *
 * <p>Only for the callback that it is passed to, on that thread. No argument may be {@code null}.
 */
public interface GroupOptions {

    /** What restarts together with a member. By default the parent decides, and else nothing does. */
    GroupOptions strategy(RestartStrategy strategy);

    /**
     * Allows this many restarts among the members within a sliding window. One more escalates. There is no budget by
     * default.
     *
     * @throws EngineConfigurationException unless the restarts are 1 to 1,000,000, and the window is above zero and at
     *     most 365 days
     */
    GroupOptions budget(int maxRestarts, Duration window);

    /**
     * What follows when a member's limit or the group's budget is crossed. By default the parent decides. Where nobody
     * does, a crossed budget is {@link Escalation#PARENT}, or {@link Escalation#QUARANTINE_SCOPE} in the root group.
     */
    GroupOptions escalation(Escalation escalation);

    /** The group that this one is a child of. The default is the root group, which itself can have none. */
    GroupOptions parent(String name);
}
