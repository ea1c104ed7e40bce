package dev.engineruntime.internal.host;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.ModuleStatus;

/** One module at one moment, with what health details and meters need beyond the public status. */
public interface ModuleView extends ModuleStatus {

    /** Its place in the declared order. A module that is removed and added again gets a new one. */
    long order();

    boolean ready();

    /** Whether it is adopted, and the application has not started it or has stopped it on purpose. */
    boolean off();

    /** Whether it stays down until a command, because it is stuck or has crossed a limit. */
    boolean givenUp();

    /** Broken check results in a row. */
    int checkFailures();

    /** Over its whole life. */
    long failures(EngineFailure.Kind kind);
}
