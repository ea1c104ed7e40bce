package dev.engineruntime.spring.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.Admission;
import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;

/** The endpoint's routes. */
@EndpointWebExtension(endpoint = EngineEndpoint.class)
public final class EngineWebExtension {

    // Operations declare that they produce any type, because each response sets its own content type.
    private static final String ANY = MimeTypeUtils.ALL_VALUE;
    private static final MimeType HTML = new MimeType(MimeTypeUtils.TEXT_HTML, UTF_8);

    private final HostedEngine engine;
    private final EngineEndpoint reports;
    private final EndpointRules rules;
    private final OpenAccess access;
    private final List<GroupVerdict> verdicts;

    EngineWebExtension(HostedEngine engine, EngineEndpoint reports, EndpointRules rules, ApplicationContext beans) {
        this.access = new OpenAccess(beans, rules);
        this.verdicts = List.of(new GroupVerdict(beans, "liveness"), new GroupVerdict(beans, "readiness"));
        this.engine = engine;
        this.reports = reports;
        this.rules = rules;
    }

    // Spring Boot Admin drops an endpoint all of whose links are templates.
    @ReadOperation(produces = ANY)
    public WebEndpointResponse<Object> index() {
        return answer(200, Json.object().put("reports", EngineRoute.REPORTS));
    }

    @ReadOperation(produces = ANY)
    public WebEndpointResponse<Object> report(SecurityContext caller, @Selector String name, @Nullable String groups) {
        access.readBy(caller);
        return switch (name) {
            case "status" -> answer(200, reports.status(rules.withheldFrom(caller)));
            case "failure-policy" -> answer(200, reports.failurePolicy());
            case "runtime-story" -> answer(200, reports.story(rules.withheldFrom(caller)));
            case "diagnostics" -> answer(200, diagnostics("true".equals(groups)));
            case "ui" -> new WebEndpointResponse<>(StatusPage.HTML, HTML);
            case "work" -> answer(200, reports.work(rules.withheldFrom(caller)));
            default ->
                refusal(
                        404,
                        "unknown-report",
                        "The reports are status, failure-policy, runtime-story, diagnostics, work and ui.");
        };
    }

    @ReadOperation(produces = ANY)
    public WebEndpointResponse<Object> module(SecurityContext caller, @Selector String name, @Selector String id) {
        try {
            if (name.equals("admit")) {
                Admission admission = engine.runtime().admit(id);
                return answer(
                        200, Json.object().put("admitted", admission.admitted()).put("reason", admission.reason()));
            }
            if (!name.equals("modules")) {
                return refusal(404, "unknown-report", "Ask for modules/{id} or admit/{id}.");
            }
            Json module = reports.module(id, rules.withheldFrom(caller));
            return module != null ? answer(200, module) : unknown(id);
        } catch (CommandRefusedException unknown) {
            return unknown(id);
        }
    }

    @WriteOperation(produces = ANY)
    public WebEndpointResponse<Object> command(SecurityContext caller, @Selector String name, @Nullable String reason) {
        Command.Action action = actionNamed(name);
        if (action == null || !EngineRoute.RUNTIME_ACTIONS.contains(action)) {
            return refusal(404, "unknown-action", "The runtime's commands are start, stop and restart.");
        }
        return execute(caller, action, null, reason);
    }

    @WriteOperation(produces = ANY)
    public WebEndpointResponse<Object> moduleCommand(
            SecurityContext caller,
            @Selector String name,
            @Selector String id,
            @Selector String action,
            @Nullable String reason) {
        Command.Action known = name.equals("modules") ? actionNamed(action) : null;
        if (known == null) {
            return refusal(
                    404,
                    "unknown-action",
                    "A module's commands are start, stop, restart, quarantine, reset and trigger, under modules/{id}.");
        }
        return execute(caller, known, id, reason);
    }

    private Json diagnostics(boolean askGroups) {
        Json report = reports.diagnostics();
        if (askGroups) {
            verdicts.forEach(verdict -> verdict.overrule(report));
        }
        return report;
    }

    private WebEndpointResponse<Object> execute(
            SecurityContext caller, Command.Action action, @Nullable String id, @Nullable String reason) {
        if (reason != null && reason.codePointCount(0, reason.length()) > CommandBody.LONGEST_REASON) {
            return refusal(400, "reason-too-long", "The reason is over " + CommandBody.LONGEST_REASON + " characters.");
        }
        try {
            engine.execute(new Command(action, id, EndpointRules.principalOf(caller), reason));
        } catch (CommandRefusedException refused) {
            return id != null && refused.reason() == CommandRefusedException.Reason.UNKNOWN_MODULE
                    ? unknown(id)
                    : refusal(refused);
        } catch (ModuleFailedException | CancellationException carriedOut) {
            // The command was accepted, and the status says what came of it.
        }
        return answer(200, reports.status(rules.withheldFrom(caller)));
    }

    private static Command.@Nullable Action actionNamed(String name) {
        return Stream.of(Command.Action.values())
                .filter(action -> Text.kebab(action).equals(name))
                .findFirst()
                .orElse(null);
    }

    // Only the exact id is served, so that a security rule on one module's path has no other spelling to miss.
    private WebEndpointResponse<Object> unknown(String id) {
        return refusal(reports.unknownModule(id));
    }

    private static WebEndpointResponse<Object> refusal(CommandRefusedException refused) {
        return answer(
                refused.reason() == CommandRefusedException.Reason.UNKNOWN_MODULE ? 404 : 409,
                Json.object()
                        .put("reason", refused.reason().code())
                        .put("message", refused.getMessage())
                        .put("restartAvailableAt", refused.restartAvailableAt()));
    }

    private static WebEndpointResponse<Object> refusal(int status, String reason, String message) {
        return answer(status, Json.object().put("reason", reason).put("message", message));
    }

    // Marked as an operation's body, it is written by Actuator's own mapper and not by the application's.
    private static WebEndpointResponse<Object> answer(int status, Json body) {
        return new WebEndpointResponse<>(OperationResponseBody.of(body.map()), status, MimeTypeUtils.APPLICATION_JSON);
    }
}
