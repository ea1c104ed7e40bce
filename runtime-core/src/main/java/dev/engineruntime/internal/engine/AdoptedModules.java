package dev.engineruntime.internal.engine;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.internal.activation.Kernel;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.host.LastResortCall;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.WorkChange;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.report.EventDraft;
import dev.engineruntime.internal.report.EventType;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the engine does for a host's adopted work. The work's own code runs on the caller's thread, never in a decision. */
final class AdoptedModules {

    private final Kernel kernel;
    private final Commands commands;
    private final ReplyAwaiter replies;
    private final Map<String, HostedModule> byId = new ConcurrentHashMap<>();

    AdoptedModules(Kernel kernel, Commands commands, ReplyAwaiter replies) {
        this.kernel = kernel;
        this.commands = commands;
        this.replies = replies;
    }

    void installed(ModuleDeclaration module) {
        if (module.kind() == ModuleKind.ADOPTED && module.source().factory().get() instanceof HostedModule hosted) {
            byId.put(module.id(), hosted);
        }
    }

    void add(ModuleDeclaration module) {
        FailureCause.prepare();
        ModuleDefinition definition = ModuleDefinition.of(module);
        replies.await(commands.submit(reply -> commands.dynamic().adopt(definition, reply)));
        installed(module);
    }

    void remove(String id) {
        replies.await(commands.submit(reply -> commands.dynamic().remove(id, ModuleKind.ADOPTED, reply)));
        byId.remove(id);
    }

    /** Runs a command on any module. Adopted work is asked first whether it supports the command. */
    void execute(Command command, String id) {
        HostedModule hosted = byId.get(id);
        boolean trigger = command.action() == Command.Action.TRIGGER;
        if (hosted == null) {
            replies.await(commands.submit(command, trigger ? HostedModule.notAJob(id) : null));
            return;
        }
        replies.await(commands.submit(command, hosted.objection(command.action(), id)));
        try {
            if (trigger) {
                hosted.trigger(id);
            }
        } catch (CommandRefusedException refused) {
            replies.await(commands.submit(reply -> {
                commands.noteRefusal(command, refused);
                reply.fail(refused);
            }));
        }
    }

    void note(WorkChange change) {
        String summary = "Work '" + change.id() + "' is " + change.state().toLowerCase(Locale.ROOT);
        kernel.loop().post(() -> {
            EventDraft event = kernel.journal()
                    .note(EventType.WORK_CHANGED, summary)
                    .detail(change.detail())
                    .stack(change.stack())
                    .warnIf(change.troubled())
                    .field("work", change.id())
                    .field("state", change.state());
            if (change.exceptionType() != null) {
                event.field("exceptionType", change.exceptionType());
            }
        });
    }

    void note(LastResortCall call) {
        kernel.loop()
                .post(() -> kernel.journal()
                        .note(EventType.LAST_RESORT, call.summary())
                        .detail(call.detail())
                        .stack(call.stack())
                        .field("work", call.work())
                        .field("kind", call.kind()));
    }
}
