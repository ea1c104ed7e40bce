package dev.engineruntime;

import java.time.Duration;

/** The settings of a supervision group. Each is the key of that name under {@code engine.groups}. */
public interface GroupOptions {

    GroupOptions strategy(RestartStrategy strategy);

    /** More restarts than this among the members, within a sliding window, escalate. */
    GroupOptions budget(int maxRestarts, Duration window);

    GroupOptions escalation(Escalation escalation);

    /** The group that this one is a child of. The root group has none. */
    GroupOptions parent(String name);
}
