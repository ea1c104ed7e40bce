package ordinary;

import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;

/** Prints the spans of Micrometer Tracing. */
class PrintedSpans extends SpanHandler {

    @Override
    public boolean end(TraceContext context, MutableSpan span, Cause cause) {
        System.out.println("SPAN '" + span.name() + "' " + span.kind() + (span.parentId() == null ? "" : " child"));
        return true;
    }
}
