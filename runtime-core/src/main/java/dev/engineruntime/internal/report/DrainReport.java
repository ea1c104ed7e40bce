package dev.engineruntime.internal.report;

import dev.engineruntime.internal.host.HostedParticipant.Kind;
import dev.engineruntime.internal.text.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * What the reports need to know of the drain.
 *
 * @param kinds of the participants
 * @param waits of the present drain, or what the last one gave up on
 * @param hostSteps the host's own waits in a shutdown, by name
 */
public record DrainReport(Set<Kind> kinds, List<Wait> waits, Supplier<Map<String, Duration>> hostSteps) {

    /** One kind of work that holds the drain. The count is zero where the participant has not answered. */
    public record Wait(String work, int count, String setting, Instant until, boolean gaveUp) {

        Json json() {
            return Json.object()
                    .put("participant", work)
                    .put("count", count)
                    .put("setting", setting)
                    .put("until", until)
                    .put("gaveUp", gaveUp);
        }
    }
}
