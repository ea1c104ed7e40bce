package dev.engineruntime.spring.internal.endpoint;

import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.jmx.annotation.EndpointJmxExtension;

/** The reports over JMX, which show messages, because a JMX caller can read the whole process anyway. */
@EndpointJmxExtension(endpoint = EngineEndpoint.class)
public final class EngineJmxExtension {

    private final EngineEndpoint reports;
    private final EndpointRules rules;

    EngineJmxExtension(EngineEndpoint reports, EndpointRules rules) {
        this.reports = reports;
        this.rules = rules;
    }

    @ReadOperation
    public Map<String, Object> status() {
        return reports.status(rules.withheld(true)).map();
    }

    @ReadOperation
    public Map<String, Object> failurePolicy() {
        return reports.failurePolicy().map();
    }

    @ReadOperation
    public Map<String, Object> runtimeStory() {
        return reports.story(rules.withheld(true)).map();
    }

    @ReadOperation
    public Map<String, Object> diagnostics() {
        return reports.diagnostics().map();
    }

    @ReadOperation
    public Map<String, Object> work() {
        return reports.work(rules.withheld(true)).map();
    }
}
