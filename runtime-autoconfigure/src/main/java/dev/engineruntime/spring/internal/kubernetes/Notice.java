package dev.engineruntime.spring.internal.kubernetes;

import org.jspecify.annotations.Nullable;

/**
 * Something to tell an operator. Notices that differ only in their note are repeats of each other.
 *
 * @param subject the module or work that it is about
 */
record Notice(Reason reason, String subject, @Nullable String exceptionType, String note) {

    String seriesKey() {
        return reason + " " + exceptionType + " " + subject;
    }

    enum Reason {
        MODULE_CRASH_LOOP("ModuleCrashLoop"),
        MODULE_GIVEN_UP("ModuleGivenUp"),
        MODULE_STUCK("ModuleStuck"),
        WORK_DEAD("WorkDead"),
        WORK_FAILING("WorkFailing"),
        WORK_SLOW("WorkSlow"),
        LAST_RESORT("LastResort"),
        DRAIN_TIMED_OUT("DrainTimedOut"),
        RECOVERED("Recovered");

        final String code;

        Reason(String code) {
            this.code = code;
        }

        /** Whether the process is about to end, so that there may be no later chance to tell it. */
        boolean isLastWord() {
            return this == LAST_RESORT || this == DRAIN_TIMED_OUT;
        }
    }
}
