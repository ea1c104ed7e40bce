package dev.engineruntime.internal.host;

import dev.engineruntime.EngineEvent;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An event, split into what every caller may see and what only callers who may see messages get. */
public interface EventView extends EngineEvent {

    /** The part of the message that is in the engine's own words. */
    String summary();

    /** The rest of it, from a module or an operator, masked. */
    @Nullable
    String detail();

    Map<String, Object> fields();

    Map<String, Object> privateFields();
}
