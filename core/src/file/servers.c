#include "file/servers.h"

#include "scheme/syntax.h"

static samering_status add_server(void *context, const smr_server *server, samering_error *error)
{
    smr_draft *draft = context;
    if (server->warning) {
        SMR_TRY(smr_warn(&draft->warnings, error, "server %s %s", smr_quote(server->address).text,
                         server->warning));
    }
    smr_node node = {
        .plain = {server->address, server->label, .weight = server->has_weight ? server->weight : 0,
                  .down = server->down},
        .id = server->id,
        .given = (server->has_weight ? SAMERING_WEIGHT : 0) |
                 (server->label.size ? SAMERING_LABEL : 0) | (server->id ? SMR_ID : 0),
    };
    return server->left_out ? SAMERING_OK : smr_draft_node(draft, node, error);
}

samering_status smr_draft_servers(const samering_text *lists, size_t count,
                                  const smr_settings *settings, smr_draft *draft,
                                  samering_error *error)
{
    for (size_t i = 0; i < count; i++) {
        SMR_TRY(smr_read_servers(settings->scheme->syntax, lists[i], add_server, draft, error));
    }
    return SAMERING_OK;
}
